import { loadConfig } from '../../config/load.js';
import { openDatabase } from '../../store/database.js';
import { libpqUrl } from '../../store/hosts.js';
import type { Invocation } from '../session.js';
import { print, printJson } from '../terminal.js';

/** Leaves the embedded server running, or the URL would lead nowhere. The next command stops it when it ends. */
export async function url(invocation: Invocation): Promise<void> {
  const config = loadConfig(invocation);
  const db = await openDatabase(config);
  await db.close({ leaveRunning: true });
  if (invocation.json) printJson({ url: libpqUrl(db.url), schema: config.database.schema });
  else print(libpqUrl(db.url));
}

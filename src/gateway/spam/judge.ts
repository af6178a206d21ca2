import type { Reading } from '../../identity/unwrap.js';
import type { Tracker } from '../../tracker/tracker.js';
import { type Arrival, runOf } from '../arrival.js';
import { spamFlagIn } from './flags.js';
import { askSpamd } from './spamd.js';

export interface SpamFinding {
  isSpam: boolean;
  /** A line for the mail log, if a filter had anything to say. */
  summary: string | null;
}

/** What a filter before us, or else spamd, says of the mail. If spamd is away, the mail passes. */
export async function judgeSpam(
  { config, log }: Tracker,
  arrival: Arrival,
  { outer }: Reading,
): Promise<SpamFinding> {
  const [{ envelope }, run] = [arrival, runOf(arrival)];
  if (run.overridesScreens) return { isSpam: false, summary: null };
  const flag = envelope.client?.trusted === false ? null : spamFlagIn(outer.headers);
  if (flag) return { isSpam: true, summary: `Spam: so says its header ${flag}` };
  if (!config.spam.spamd || run.isHistory) return { isSpam: false, summary: null };
  try {
    const { isSpam, score } = await askSpamd(config.spam.spamd, arrival);
    return { isSpam, summary: `Spam: ${isSpam ? 'yes' : 'no'}, says spamd, with the score ${score}` };
  } catch (error) {
    const cause = (error as Error).message;
    log.warn({ id: arrival.id, error: cause }, 'spamd is away, so the mail passes unchecked');
    return { isSpam: false, summary: `Spam: not checked, as spamd is away (${cause})` };
  }
}

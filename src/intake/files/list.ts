import { createReadStream, createWriteStream, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { wideCharset } from '../../mail/charset/decode.js';
import type { Entry } from './entry.js';
import { NotMail } from './saved-mail.js';

/** The mails in a file, an mbox or a Maildir, in the order in which to file them. */
export async function listMails(name: string, isArchive: boolean): Promise<Entry[]> {
  const stats = await stat(name);
  if (stats.isDirectory()) return ordered(await listMaildir(name), 'date');
  const path = stats.isFile() ? name : await spooled(name);
  if (!(await isMbox(path))) return [{ name, open: () => createReadStream(path) }];
  return ordered(await (await import('./mbox.js')).listMbox(path, name), isArchive ? 'date' : 'position');
}

async function ordered(entries: Entry[], by: 'date' | 'position'): Promise<Entry[]> {
  return (await import('./order.js')).inThreadOrder(entries, by);
}

/** An .eml is one mail, even if it starts with a From line and has a patch with another in its body. */
async function isMbox(path: string): Promise<boolean> {
  if (/\.emlx?$/i.test(path)) return false;
  const head = await buffer(createReadStream(path, { end: 255 }));
  const startsAsMbox = (text: string): boolean => /^\s*From (?![ \t]*:)/.test(text);
  // In these two forms of an mbox no separator would be found, and the whole file would be filed as one mail.
  if (wideCharset(head) && startsAsMbox(head.toString('latin1').replace(/[\0\xfe\xff]/g, '')))
    throw new NotMail('the mbox is in UTF-16 or UTF-32; save it as UTF-8');
  if (!startsAsMbox(head.toString())) return false;
  if (/^[^\n]*\r[\w-]+:/.test(head.toString().trimStart()))
    throw new NotMail("the mbox has the bare CR line ends of old Macs; convert it with tr '\\r' '\\n'");
  return true;
}

/** A named pipe, as from `<(zcat old.mbox.gz)`, can be read only once. */
async function spooled(pipe: string): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'postern-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  await pipeline(createReadStream(pipe), createWriteStream(join(folder, 'spool')));
  return join(folder, 'spool');
}

/** A mail that its owner has deleted keeps its file for a while, with the flag T. */
const TRASHED = /[:;!]2,[A-Z]*T/;

/** The mails in `new` and `cur` by name, which starts with the time of delivery. Those in `tmp` are unfinished. */
async function listMaildir(folder: string): Promise<Entry[]> {
  const places = ['new', 'cur'].map((name) => join(folder, name)).filter(existsSync);
  if (places.length === 0)
    throw new NotMail('the folder is no Maildir, as it has neither new nor cur; name the files in it');
  const { compare } = new Intl.Collator('en', { numeric: true });
  return (await Promise.all(places.map(mailFiles)))
    .flat()
    .sort((one, other) => compare(basename(one), basename(other)))
    .map((path) => ({ name: path, open: () => createReadStream(path) }));
}

async function mailFiles(folder: string): Promise<string[]> {
  return (await readdir(folder, { withFileTypes: true }))
    .filter((file) => !file.isDirectory() && !file.name.startsWith('.') && !TRASHED.test(file.name))
    .map((file) => join(folder, file.name));
}

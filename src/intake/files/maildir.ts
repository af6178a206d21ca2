import { createReadStream, existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Entry } from './entry.js';
import { NotMail } from './saved-mail.js';

/** A mail that its owner has deleted keeps its file for a while, with the flag T. */
const TRASHED = /[:;!]2,[A-Z]*T/;

/** The mails in `new` and `cur` by name, which starts with the time of delivery. Those in `tmp` are unfinished. */
export async function listMaildir(folder: string): Promise<Entry[]> {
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

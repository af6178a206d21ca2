/** Replay protection: ciphertext belongs to the first mail that brings it, or we would be a decryption oracle. */
import { defineLookup, type Facts } from '../store/lookups.js';
import { defineWrite } from '../store/writes.js';

export interface Mark {
  /** The same for every copy of the ciphertext, however it is armoured, framed, addressed or cut. */
  mark: string;
  /** For S/MIME, a hash of the encrypted content. OpenPGP that is altered fails its own integrity check. */
  form: string | null;
}

export interface Sighting {
  mail: string;
  occasion: string;
}

/** `sender` is null once a moderator has removed the mail. */
export const firstSighting = defineLookup<Sighting & Pick<Mark, 'form'> & { sender: string | null }>(
  `select json_build_object('mail', mail, 'occasion', occasion, 'form', form,
     'sender', (select sender from mails where id = mail))
   from ciphertexts where mark = asked.key`,
);

/** Whether this is other ciphertext under the content key of an earlier mail. No honest program makes that. */
export async function isAltered(facts: Facts, { mark, form }: Mark): Promise<boolean> {
  const first = await firstSighting(facts, mark);
  return first !== null && first.form !== form;
}

/** Conflicts if another mail has brought the ciphertext meanwhile. */
export const newSighting = defineWrite<Sighting & Mark>({
  name: 'new_ciphertexts',
  columns: 'mark text, mail text, occasion text, form text',
  lock: (row) => row.mark,
  exclusive: true,
  sql: 'sighted as (insert into ciphertexts select * from new_ciphertexts)',
});

-- An S/MIME certificate is a key too. `armored` then holds it as PEM, followed by those of its authorities.
alter table keys
  add kind text not null default 'openpgp' check (kind in ('openpgp', 'smime')),
  -- Hashes of what a signature can name a certificate by, and of its public key.
  add aliases text[] collate "C",
  drop constraint keys_trust_check,
  add check (trust in ('pending', 'self-key', 'domain', 'admin-key', 'revoked'));

create index on keys using gin (aliases) with (fastupdate = off);

-- For S/MIME, `mark` is a hash of the key that the content is encrypted with, and this is a hash of the ciphertext.
alter table ciphertexts add form text;

-- Why the mail's signature earned the message no trust, as words for any language.
alter table journal add signature_fault jsonb;

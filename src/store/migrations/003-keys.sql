-- A key may stand under several users: otherwise whoever offered a stranger's key first would block it.
create table keys (
  username text collate "C" references users,
  fingerprint text collate "C",
  trust text not null check (trust in ('pending', 'self-key', 'admin-key', 'revoked')),
  armored text not null,
  version integer not null default 1,
  created timestamptz not null default now(),
  primary key (username, fingerprint)
);

create index on keys (fingerprint);

-- Signatures that have acted.
create table signatures (
  digest text collate "C" primary key,
  made timestamptz not null
);

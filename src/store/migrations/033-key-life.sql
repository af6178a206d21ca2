alter table keys
  -- The fingerprint of the approved key whose signed mail brought this one.
  add vouched_by text collate "C",
  -- A copy of what the key itself says, so that housekeeping need not parse every key. It holds for `dated_version`.
  add expires timestamptz,
  add dated_version integer;

-- The ends of keys that somebody has been told of. `mark` is a hash of the owner, the key and its end.
create table expiry_notices (
  mark text collate "C" primary key,
  expires timestamptz not null
);

-- Whether anything has shown that the address's owner wants our mail. Until then it gets only so much.
alter table addresses add proved boolean not null default false;

-- Only an admin gives a user a name other than the address, or a second address.
update addresses set proved = true
where address <> username
   or username in (select author from journal where trust in ('domain', 'admin-key') union select username from sessions);

-- Whether a refused or held mail was an internal note, so that a reply to it stays one.
alter table mails add note boolean not null default false;

-- The secret in the Reply-To of one user's notifications about one item. Mail about notes has its own.
create table reply_tokens (
  secret text collate "C" primary key,
  -- Where it is mailed to. Removing the address ends it.
  address text collate "C" not null references addresses on delete cascade,
  item text collate "C" not null references items,
  internal boolean not null,
  unique (address, item, internal)
);

create index on signatures (made);

-- The newest signature that was pruned. Whether an older one has acted is no longer known.
create table signature_horizon as select timestamptz 'epoch' as made;

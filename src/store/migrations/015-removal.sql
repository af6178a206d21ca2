-- Counts removals. A commit names the count under which it was decided, and is decided again if that has moved on.
create table removals (count bigint primary key);

insert into removals values (0);

-- Items that are deleted for every reader, and whose rows are still to go.
create table unfinished_deletions (
  item text collate "C" primary key references items,
  -- Who deleted it, as the journal will say.
  author text collate "C" not null,
  via text not null,
  trust text not null
);

-- Set once an erasure has begun: the user who takes this one's place in the journal.
alter table users add stand_in text collate "C";

-- Whose a row is, where no other column names a user: whoever had the address when the row was written, and if nobody
-- had, the address itself. An address can pass to someone else, so it cannot be asked later.
alter table mails add owner text collate "C";
alter table outbox add owner text collate "C";

create function holder_of(text) returns text language sql stable
return coalesce((select username from addresses where address = $1), $1);

update mails set owner = holder_of(sender) where sender is not null and coalesce(username, 'anonymous') = 'anonymous';
update outbox set owner = holder_of(recipient) where kind in ('answer', 'acknowledgement');

-- The keys of the items that these designators and Message-IDs lead to.
create function items_named(names text[]) returns text[] language sql stable
return array(
  select key from unnest(names) as name,
    lateral (select item as key from threads where message_id = name
             union all
             select key from items
             where class = substring(lower(name) from '^[a-z_]+') and number = substring(name from '[0-9]{1,9}$')::integer
            ) as named
  group by key);

-- For a mail without a journal entry: the items that it may quote. Removal searches it along with these.
alter table mails add concerns text[];

update mails set concerns = array[item] where item is not null and not exists (select from journal where mail = mails.id);

update mails set concerns = coalesce(about, '{}') || items_named(array(
  select distinct found[1]
  from regexp_matches(
    concat_ws(' ', subject, message_id, envelope -> 'recipients', (
      select encode(string_agg(bytes, '' order by position), 'escape') from blobs
      where key = split_part(mails.id, '-', 1) and position < 2)),
    (select '(<[^<>@[:space:]]+@[^<>[:space:]]+>|\m(?:' || string_agg(class, '|') || ')[0-9]{1,9}\M)' from counters),
    'gi') as found))
where item is null;

create index on mails using gin (concerns) with (gin_pending_list_limit = 256) where concerns is not null;
create index on outbox (entry) where entry is not null;
create index on outbox ((content #>> '{variables,id}')) where kind = 'answer';
create index on threads (item) where commands is not null;
create index on mails (sender, md5(subject)) where outcome in ('held', 'refused');

-- Sign-in links are sent before whatever else waits.
create index on outbox (due) where state = 'pending' and content ? 'signIn';

-- A notification answers its recipient's latest mail on the item. Most followers have written none.
create index on journal (item, author, position) where mail is not null;

-- A change to a long `nosy` holds the list twice, and only lz4 looks far enough back to see that.
do $$
begin
  alter table journal alter changes set compression lz4;
exception when feature_not_supported then
  null;
end $$;

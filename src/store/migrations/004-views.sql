-- What other programs may rely on. docs/integration.md describes each; columns are only ever added.

create view issues_v1 as
select class || number as id, class, number,
       properties ->> 'title' as title,
       properties ->> 'status' as status,
       properties ->> 'priority' as priority,
       properties ->> 'assignedto' as assignedto,
       properties ->> 'creator' as creator,
       array(select jsonb_array_elements_text(properties -> 'nosy')) as nosy,
       properties, confidential, creation, activity
from items;

create view journal_v1 as
select journal.id, journal.position, items.class || items.number as item, items.class, items.number,
       at, author, via, trust, fingerprint, changes, internal, mail
from journal join items on items.key = journal.item;

create view messages_v1 as
select journal.id, journal.position, items.class || items.number as item, items.class, items.number,
       at, author, trust, fingerprint, text, coalesce(full_text, text) as full_text, internal,
       items.confidential or journal.confidential as confidential
from journal join items on items.key = journal.item
where text is not null;

create view files_v1 as
select 'file' || files.id as id, items.class || items.number as item, items.class, items.number,
       files.entry, name, type, size, sha256, journal.internal,
       (select string_agg(bytes, '' order by position) from blobs where blobs.key = sha256) as content
from files join journal on journal.id = files.entry join items on items.key = journal.item;

create view users_v1 as
select username, name, roles, retired, created,
       array(select address from addresses where addresses.username = users.username order by position) as addresses
from users;

create view mails_v1 as
select id, received, sender, subject, message_id, outcome, reason, username, trust,
       (select class || number from items where key = mails.item) as item
from mails;

-- The channel is named after the schema, so that trackers which share a database stay apart.
create function announce_entries() returns trigger language plpgsql set search_path from current as $$
begin
  perform pg_notify(tg_table_schema || '_events', json_build_object(
    'type', case when id = item then 'item.created' else 'item.updated' end,
    'item', (select class || number from items where key = item),
    'entry', id)::text)
  from new_entries;
  return null;
end $$;

create trigger announce after insert on journal
referencing new table as new_entries for each statement execute function announce_entries();

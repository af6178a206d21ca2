-- English stems without English stop words: in a tracker, "down" and "not" mean something.
create text search dictionary stems (template = snowball, language = english);
create text search configuration stemmed (copy = english);
alter text search configuration stemmed alter mapping replace english_stem with stems;

-- Postgres would drop <anything> as markup, and take a path for one word.
create function searchable(text) returns text language sql immutable
return translate($1, '<>/\', '    ');

-- An item's words. Its notes have rows of their own, and so has each stretch of a very long conversation.
create table search_parts (
  item text collate "C",
  internal boolean,
  part integer,
  characters integer not null,
  title tsvector not null,
  words tsvector not null,
  primary key (item, internal, part)
) with (toast_tuple_target = 8160);

create index search_words on search_parts using gin ((title || words)) with (gin_pending_list_limit = 512);

-- Journal entries that wait to be indexed. Noting them here is all that a mail's commit pays for search.
create table unindexed (
  entry text collate "C" primary key,
  bytes integer not null,
  queued timestamptz not null default now()
);

create function queue_for_search() returns trigger language plpgsql set search_path from current as $$
begin
  insert into unindexed (entry, bytes) select id, coalesce(octet_length(text), 0) from new_entries;
  return null;
end $$;

create trigger queue_for_search after insert on journal
referencing new table as new_entries for each statement execute function queue_for_search();

insert into unindexed (entry, bytes) select id, coalesce(octet_length(text), 0) from journal;

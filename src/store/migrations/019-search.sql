-- Postgres tells letters from punctuation, and folds their case, by the database's locale. So Postern now splits words
-- itself, in src/tracker/search/words.ts, and Postgres only stems them.
drop table search_parts;
drop function searchable;
drop function words_of_person cascade;

create function stem(word text) returns text language sql immutable
return case when word ~ '[0-9]' then word else (ts_lexize('stems', word))[1] end;

-- The words stand between single blanks, and an empty one is a gap that no phrase spans. One that begins with @ belongs
-- to the domain of an address. It gets the weight A, by which it is kept from visitors.
create function vector_of(words text) returns tsvector language sql immutable
return (
  select coalesce(
    string_agg('''' || stem(ltrim(word, '@')) || ''':' || place || case when word ^@ '@' then 'A' else '' end, ' '), '')
  from string_to_table(words, ' ') with ordinality as split(word, place) where word <> '')::tsvector;

-- A tsvector keeps only 255 positions of a word, so a phrase with a later one would be missed, as in a pasted log.
-- This marks the words that come near that limit with a star. A mark is open to visitors if they can count as many.
create function crowded_in(words tsvector) returns tsvector language sql immutable
return (
  select coalesce(string_agg(
    '''*' || lexeme || ''':2' || case when cardinality(array_positions(weights, 'D')) < 200 then 'A' else '' end, ' '), '')
  from unnest(words) where cardinality(positions) >= 200)::tsvector;

-- An item's words, in a column for each part that a grant can hide. Its notes have rows of their own, and so has each
-- stretch of a very long conversation.
create table search_parts (
  item text collate "C",
  internal boolean,
  part integer,
  size integer not null,
  title tsvector not null,
  keywords tsvector not null,
  words tsvector not null,
  files tsvector not null,
  crowded tsvector not null generated always as (case when size < 1000 then '' else crowded_in(words) end) stored,
  primary key (item, internal, part)
) with (toast_tuple_target = 8160);

create index search_words on search_parts using gin ((title || keywords || words || files || crowded))
with (gin_pending_list_limit = 512);

-- The words of the user name and the name. Null while they wait to be indexed.
alter table users add words text[] collate "C";

create index on users using gin (words) with (fastupdate = off) where words is not null;
create index on users (created) where words is null;

create function forget_words() returns trigger language plpgsql as $$
begin
  new.words = null;
  return new;
end $$;

create trigger forget_words before update of name on users
for each row when (old.name <> new.name) execute function forget_words();

-- Has a row while all items are indexed anew, newest first: the key of the next one.
create table search_renewal (next text collate "C" not null);

-- A migration calls this whenever words are split or stemmed differently. It reads no message, and what is in the index
-- goes on being found until its turn comes.
create function index_anew() returns void language sql
begin atomic
  update users set words = null where words is not null;
  delete from search_renewal;
  insert into search_renewal select key from items order by key desc limit 1;
end;

select index_anew();

-- Where very many items wait, those that have waited longest are found from the oldest entries on.
create index on journal (at, item);

-- A word now has several forms in the index. Its stems lose their accents, which Postern does itself, in
-- src/tracker/search/, so it also writes the vectors.
drop function vector_of;
drop function stem;

-- Postgres's own dictionaries for these languages give no stem for a common word, such as the Spanish "estado".
alter text search dictionary stems rename to english_stems;
do $$
declare
  name text;
begin
  foreach name in array array['danish', 'dutch', 'finnish', 'french', 'german', 'hungarian', 'italian', 'nepali',
    'norwegian', 'portuguese', 'russian', 'spanish', 'swedish', 'turkish']
  loop
    execute format('create text search dictionary %I (template = snowball, language = %I)', name || '_stems', name);
  end loop;
end $$;

-- One row. Every process indexes and searches by it, whatever its own configuration says.
create table search_stemming (
  -- By Snowball's names.
  languages text[] not null,
  -- The major version, because stemmers change with it.
  postgres integer not null
);

insert into search_stemming values ('{english}', current_setting('server_version_num')::integer / 10000);

-- Old words go on being found until their turn comes.
alter table users add has_old_words boolean not null default false;

drop index users_created_idx;
create index on users (created) where words is null or has_old_words;

create function index_items_anew() returns void language sql
begin atomic
  delete from search_renewal;
  insert into search_renewal select key from items order by key desc limit 1;
end;

create or replace function index_anew() returns void language sql
begin atomic
  update users set has_old_words = true where words is not null;
  select index_items_anew();
end;

select index_anew();

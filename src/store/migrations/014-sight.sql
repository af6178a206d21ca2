-- The item that an entry linked its own to. Only those who may see both are shown that.
alter table journal add link text collate "C";

update journal set link = items.key
from items
where changes <> '[]' and journal.id <> journal.item and changes @> '[{"property": "moderation"}]'
  and jsonb_path_query_first(changes, '$[*] ? (@.property == "moderation").to') #>> '{}' = 'linked to ' || class || number;

-- For a held or refused mail: the items that it names or answers, whose readers alone may read it.
alter table mails add about text[];

-- Postgres takes an address for one word only if it is plain ASCII. Of any other, it would index the domain by itself,
-- and a search for that would confirm what the pages mask for visitors. Such a domain is now left out.
-- The first pattern starts at the last character that is not ASCII: from any earlier one it would take quadratic time.
create or replace function searchable(text) returns text language sql immutable
return translate(
  case when strpos($1, '@') = 0 then $1 else
    regexp_replace(
      regexp_replace($1, '([^\u0001-\u007f][A-Za-z0-9._+-]*|[^[:alnum:][:space:]])@[^[:space:]<>,;]+', '\1', 'g'),
      '@[[:alnum:].-]*[^\u0001-\u007f][^[:space:]<>,;]*', '', 'g')
  end, '<>/\', '    ');

with stale as (
  select distinct item from journal
  where strpos(concat(text, changes), '@') > 0
    and searchable(concat(text, ' ', changes)) <> translate(concat(text, ' ', changes), '<>/\', '    ')),
forgotten as (delete from search_parts where item in (table stale))
insert into unindexed (entry, bytes)
select id, coalesce(octet_length(text), 0) from journal where item in (table stale)
on conflict do nothing;

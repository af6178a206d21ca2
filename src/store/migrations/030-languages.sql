-- Null: the language of the address that the user wrote to, or else the tracker's.
alter table users add column language text;

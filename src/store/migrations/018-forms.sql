-- The forms that were sent within a day, so that one which is sent again gets its first answer and does not act twice.
create table forms (
  -- A hash of the whole form, with the random part of its token.
  id bytea primary key,
  -- A short hash of who sent it, by which each person's rows are limited.
  sender integer not null,
  -- The random part of its token, if a later form from the same page ends its memory.
  page text,
  sent timestamptz not null default now(),
  -- The request that acts on it holds a lease.
  lease text not null,
  leased_until timestamptz not null,
  -- Set in the commit of a change to items.
  acted boolean not null default false,
  -- Encrypted with a key that only the form itself gives, because it can hold a session's cookie.
  answer bytea
);

create index forms_by_sender on forms (sender, sent);

-- The files of a form that is shown again, in pieces. They are encrypted with a key that only that page has.
create table uploads (
  id bytea,
  position integer,
  bytes bytea not null,
  sent timestamptz not null default now(),
  primary key (id, position)
);

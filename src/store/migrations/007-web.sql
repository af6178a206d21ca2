-- Links and sessions are kept as the SHA-256 of their token, so reading these tables opens nothing.
create table sign_in_links (
  digest bytea primary key,
  -- The address that the link was mailed to, or the user name that it was printed for.
  holder text not null,
  trust text not null,
  -- Set if using the link registers its holder.
  new_name text,
  -- The page to go on to.
  next text,
  expires timestamptz not null
);

create table sessions (
  digest bytea primary key,
  username text collate "C" not null references users,
  trust text not null,
  expires timestamptz not null
);

-- The one key that signs unsubscribe links.
create table unsubscribe_key as select gen_random_uuid()::text || gen_random_uuid()::text as secret;

-- A token server may replace a refresh token each time that it is used, and then only the newest works.
create table refresh_tokens (
  -- The SHA-256 of the token in the configuration, so that a new one there starts afresh.
  origin text collate "C" primary key,
  newest text not null
);

-- An answer that did not reach its customer counts as no answer.
alter table journal add undelivered boolean not null default false;

-- Whether the row's end without delivery has been accounted for. What ended before today is not told again.
alter table outbox add reported boolean not null default false;
update outbox set reported = true where kind = 'notification' and state in ('failed', 'bounced', 'dropped');
create index outbox_unreported on outbox (id)
  where kind = 'notification' and reported <> (state in ('failed', 'bounced', 'dropped'));

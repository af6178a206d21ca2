-- It had rows only within a transaction.
drop table staged_bytes;

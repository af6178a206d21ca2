-- Its author asked that nobody be mailed. `quiet` is older, and marks a reaction or a recall.
alter table journal add unmailed boolean not null default false;

# What is wrong with a mail or a change, and what would help. A message that starts in lower case continues a reason.

## A sender who is no user

stranger-unknown = The address { $address } is unknown here: { $ways }.
stranger-use-registered = write from the address that you are registered with
stranger-register-by-mail = register by a mail that goes through your domain's own servers
stranger-register-at = register at { $url }
stranger-register-on-pages = register on the tracker's web pages
stranger-ask-admin = ask the tracker's admin to register you

## Permissions

refused-for-one-item = That is for { $item }. No item was changed.
counts-as-note = It counts as an internal note, as { $doubt }; a reply to a notification would not.

## Limits on a mail

limit-bytes = The limit is { $most } bytes.
limit-hops = The limit is { $most } Received lines.
limit-of-headerBytes = The limit is { $most } bytes of headers.
limit-of-depth = The limit is { $most } levels of MIME parts.
limit-of-parts = The limit is { $most } MIME parts.

# $permission, $class and $property are names from the configuration.
permission-on-class = { $permission } on { $class }
    .customer = { $label }
permission-on-property = { $permission } on { $class } ({ $property })
    .customer = { $label }
# $who is a user name, or the message the-sender.
lacks-permission = { $who } lacks { $wanted }.
     .customer = Only our team can change this: { $wanted }.
the-sender = The sender
lacks-trust = { $wanted } needs { $needs } trust, and only { $trust } trust is proved for it.
     .customer = For that we must be surer that it comes from you.
lacks-on-everything = { $username } does not hold { $permission } on everything
     .customer = only an admin can do that
lacks-on-everything-at = { $username } does not hold { $permission } on everything at { $trust } trust
needs-trust = That needs { $needs } trust.
token-adds-no-reader = This would show the item to someone new, and a reply token never does that: mail gets forwarded.
      .customer = This would show your request to someone new, and for that we must be surer that it comes from you.
account-needs-trust = It needs { $needs } trust, and has { $trust } trust.
      .customer = We cannot tell that it is really from you.
account-changed-meanwhile = Your account has changed meanwhile. Sign in again.
may-not-open = { $username } may not open a new { $class }.
      .customer = You cannot open a new request here.

## Values

value-for = "{ $text }" for { $name }
in-quotes = "{ $text }"
did-you-mean = Did you mean "{ $meant }"?
settable-properties = The properties of { $class } that can be set: { $known }.
bad-default = A default value: { $refusal }
write-date = Write { $name } as YYYY-MM-DD.
write-date-or-time = Write { $name } as YYYY-MM-DD, with a time as in 2027-03-01T14:30, or from now on as in +2d or +4h.
valid-values = Valid values of { $name }: { $values }.
write-number = Write { $name } as a number, such as 2.5.
write-boolean = Write { $name } as yes or no.
value-too-long = The limit for { $name } is { $most } characters.
too-many-values = The limit for { $name } is { $most } values.
write-list = Write { $name }=+one,-other.
the-property = the property "{ $name }"
title-empty = A title cannot be empty.
      .customer = The subject cannot be empty.
person-not-added = "{ $text }" cannot be added. Check the spelling. Unless you may bring in new people, give the address of someone who has written to us before.
write-user = Write { $name } as the user name or address of a registered user, or as "me".
only-assignable = Only a user who holds { $permission } on { $class } can be the value of assignedto.
not-assignable = "{ $name }" cannot be assigned
write-item = Write { $name } as another item that you may see, such as { $class }12.
name-living-customer = Name a user who is not retired, or an address at which a person reads mail.
not-opened-for = no item can be opened for "{ $customer }"
no-class = There is no class { $class }.
the-classes = The classes: { $classes }.
the-class = the class "{ $name }"

## Commands in a mail or a message

limit-commands = The limit is { $commands } commands, and { $characters } characters a line.
write-commands = Write commands as property=value, such as status=resolved; priority=bug.
the-command = the command "{ $command }"
property-or-title = Did you mean "{ $meant }"? If it is a part of the title, put it in round brackets.
one-move-only = An item is moved to one place. Write one "/move" line.
one-merge-only = An item is merged into one other. Write one "/merge" line.
the-for-line = the line "/for"
for-not-theirs = It does not show a mail that is surely the customer's, and they would be sent someone else's words. Forward only their own mail, with "/for NAME <ADDRESS>", or write a new one with that line which quotes nothing.
for-one-person = An item is opened for one person. Add others with "/set nosy=+ADDRESS".
for-names-item = It opens a new item, so the mail must name none. To add someone to an item, write "/set nosy=+ADDRESS".
for-no-start = It does not show where the forwarded mail starts. Forward that as an attachment.
for-no-sender = The mail forwards none that shows its sender's address. Write "/for ADDRESS".
for-no-reply = Nobody reads mail at that address. Write "/for ADDRESS".
answers-for-staff = Only an item's staff may use standard answers.
answers-too-many = A message takes at most { $most } standard answers.
answer-empty = It is empty for this item.
the-answer = the standard answer "{ $name }"
answers-none = This tracker has none. If the line is text, indent it by four spaces.
answers-known = The standard answers: { $names }.
the-answer-line = the line "/answer"
answer-beside-forward = What you write above a forwarded mail is a note, which the customer would not get. Open the item first, and then answer.
stray-line-confirm = The line "{ $line }" looks like a command, but is none. Correct it, or confirm that it is text.
stray-line-indent = The line "{ $line }" looks like a command, but is none. Correct it, or indent it by four spaces.
move-line-inert = The line "{ $line }" would be sent as it stands, and move nothing. Use "postern issue move", or the API's POST /items/ID/move. If the line is text, indent it by four spaces.
files-too-many = A message takes at most { $count } files, with { $size } in all.
answer-line-inert = The line "{ $line }" would be sent as it stands. Name a standard answer with --answer, or in the API's field "answer". If the line is text, indent it by four spaces.

## Why a message counts as an internal note. These follow "as", and doubt-astray also a reason

doubt-mistyped = a line in it looks like a mistyped command
doubt-mailbox = the mailbox sent it to no customer of this item
doubt-colleagues = it went only to colleagues, and answers a mail that the tracker does not have
doubt-outsiders = it went to people who may not see this item, and answers no mail of it
doubt-unknown-parent = it answers a mail that the tracker does not have, which may be a note
doubt-encrypted = it came encrypted, and everyone may read this item
doubt-private-parent = it answers a private mail, and everyone may read this item
doubt-private-address = it was sent to { $address }, and everyone may read this item
doubt-astray = it names { $item }, but seems to be about another item
      .customer = its subject names one request, but it seems to be about another
how-to-add = To add to { $item }, reply to a mail about it, or write a new mail with [{ $item }] as its subject.
      .customer = To add to a request, reply to one of our mails about it. For something new, write a new mail.

## Merging and moving

a-merge = a merge into { $item }
merge-needs-item = Only an item that exists can be merged. Reply to a mail about it.
same-item = That is the same item.
merge-too-many = Together they have more than { $most } values of { $property }, which is the limit. Set superseder instead.
as-an-item = "{ $text }" as an item
write-designator = Write it as { $class }12.
as-other-item = { $item } as the other item
not-linked = { $item } is not linked to { $other }.
a-move = a move to "{ $target }"
move-needs-item = Only an item that exists can be moved. Reply to a mail about it.
move-or-merge = Merge the item or move it, one at a time.
move-targets = Name a class or one of our addresses: { $targets }.
move-already-there = { $item } is there already.
move-shows-more = The move would show you parts of the item that you may not see now. Ask someone who sees them.
move-unconfirmed = Nothing is changed, because more people could read { $item } after this move. { $how }
move-confirm-by-line = To go on, send it again with the line "/move { $target } confirm".
move-new-readers = New readers: { $readers }.
move-includes = That includes { $parts }.
move-includes-history = the history that its mails quote
move-includes-encrypted = what came encrypted
move-new-note-readers = Notes stay notes, but get new readers: { $readers }.
move-cuts-off = After the move, { $people } can neither read the item nor hear of it. We do not tell them.
move-hides = You may not see the item in its new place.
move-drops = The new place does not take the value of { $properties }. The journal keeps it.
someone-named = someone whom the item names
group-visitors = visitors
group-everyone = everyone who registers
group-role = the role { $role }
group-two-roles = { $one } with { $another }

## Forms

form-under-way = This was sent before, and is still being carried out. Look again in a moment.
changed-meanwhile = Nothing is changed, because something happened while your page was open. { $news } Look at what is new, then send the form again.
meanwhile-linked = { $items } got linked to it.
meanwhile-more-linked = More items got linked to it.
meanwhile-merged = { $item } was merged into { $other }.
meanwhile-moved = { $item } was moved or merged, and is now { $other }.
meanwhile-on = On { $item }, { $events }.
meanwhile-wrote = { $people } wrote
meanwhile-set = { $property } was set to "{ $value }"
meanwhile-cleared = { $property } was cleared
upload-gone = "{ $name }" is no longer kept. Untick it, and choose it again.
file-link-expired = This link has expired, or its file is gone. Reply to the mail to ask for the file again.

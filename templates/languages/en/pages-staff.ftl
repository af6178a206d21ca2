# What only staff and moderators meet on the pages.

## The queue

page-report = Report
page-held-mail = Held mail
page-views = Views
page-all-views = All
# Each names a set of items.
page-view-open = Open
page-view-mine = Mine
page-view-unassigned = Unassigned
page-view-waiting = Waiting for us
page-view-overdue = Overdue
page-view-spam = Spam
page-many-people = These words also name more than { $count } people. Only the { $count } who fit best were looked for.
page-untick-all = Untick all
page-tick-all = Tick all on this page
page-change-ticked-form = Change the ticked items
page-not-spam = Not spam
page-change-ticked = Change ticked
# A button that hides items as spam.
page-mark-spam = Spam
page-delete = Delete
page-tick = Tick { $item }
page-answer-due = answer due { $time }
# Here and below, $span is such as "3 days", in the nominative, or page-a-moment.
page-overdue-by = { $span } overdue
page-time-left = { $span } left
page-waiting-for = waiting for { $span }
page-waiting-since = since { $time }
page-a-moment = a moment
page-new-assignee = New assignee
# $property is such as "status", and may have any gender.
page-new-value = New { $property }
page-keep-assignee = Keep assignee
page-keep-value = Keep { $property }

## Working on an item

# A tick that sends the message to linked items too.
page-also-on = Also on { $items }
page-also-on-text = Each gets the message and the fields that you change, but keeps its own { $properties }.
page-assignee = Assignee
page-assign = Assign
# Above the people who got a copy of a mail, and do not follow the item.
page-copied = In Cc, and not on this { $class }
page-add-person-named = Add { $address }
page-add-person = Add
# For whom staff open an item.
page-for = For
page-for-hint = (the address of the person whose { $class } it is, who is mailed the message; empty for yourself)
page-standard-answer = Standard answer
page-standard-answer-choose = Standard answer…
page-insert = Insert
page-inserted = The answer is in the form, and not sent yet. Check the text and the fields.
page-internal-note = Internal note
page-line-is-text = That line is text: send it as it is
page-also-mailed-to = It is also mailed to the person under “For”, { $address }.
page-also-mailed = It is also mailed to the person under “For”.
page-note-mailed-to-nobody = A note will be mailed to <b>nobody</b>.
page-note-mailed-to = A note will be mailed to { $people }.
page-is-note = internal note
# What has become of a mail to one person.
page-delivery-waiting = waiting
page-delivery-sent = sent
page-delivery-delayed = delayed
page-delivery-refused = refused
page-delivery-bounced = bounced
page-delivery-not-sent = not sent
# Under a message. Each name is followed by what has become of its mail.
page-mail-to = Mail to { $people }

## Trust. Its levels keep their English names, because settings and commands use them

page-subject-trust = (the subject has <code>{ $trust }</code> trust)
page-change-trust = (at <code>{ $trust }</code> trust)
# A badge that says how sure it is who wrote a message.
page-trust-word-address = unverified
page-trust-word-self-key = same key
page-trust-word-token = replied
page-trust-word-domain = verified
page-trust-word-admin-key = vouched for
page-trust-why-address = Only the From header says who sent this, and anyone can forge that.
page-trust-why-self-key = Signed with the key that came with this user’s first mail.
page-trust-why-token = It answers a mail that went to this user alone.
page-trust-why-domain = The sender’s mail domain or a trusted certificate authority vouches for this, or a link mailed to the address does.
page-trust-why-admin-key = Proved by a key or a link that an admin vouches for.
page-session-trust = What you do here counts as { $badge }
page-roles = Roles
page-least-trust = Least trust
page-trust = Trust
# A token with which a mail server hands in mail.
page-token-relay = relay

## Moderating

page-partly-removed = It is removed. It may still be in the places that were listed as kept.
page-merged = The items are merged.
page-linked = The items are linked and not merged, as different people may read them.
page-released = The mail is released.
page-hidden-as-spam = Hidden as spam. It can be brought back from <a>Spam</a>.
page-is-spam = This is hidden as spam, and only moderators see it.
page-unlink = Unlink
page-move-target = The class or address to move this to
page-move-to = Move to…
page-merge-or-remove = Merge or remove
page-merge-target = The item to merge this into
page-redact-hint = A text
page-redact-text = The text to remove
page-unlink-item = Unlink { $item }
page-move = Move
page-merge-into = Merge into
page-redact = Redact
page-remove-message = Remove this message
page-delete-file-named = Delete { $file }
page-for-good = This cannot be undone.
page-out-of-reach = It cannot reach mail that was already sent, or earlier backups.
page-removal-deleted = This is deleted
page-removal-changed = This is changed
page-removal-lost = This held or refused mail is lost with it
page-removal-kept = This is kept, and may still hold it
page-mail-numbered = Mail { $id }
# A noun. This and the next name places from which something is removed, and fill $place.
page-place-change = Change
page-place-item = The conversation
page-place-values = The properties
page-place-log-row = A row of the mail log
page-place-raw-mail = Raw mail
page-place-of-item = { $place } of { $item }
page-more-places = And { $count } more. The command lists them all with <code>--dry-run</code>.

## Held mail

# What was done with a mail. "created" and "updated" say that of an item.
page-outcome-is-created = created
page-outcome-is-updated = updated
page-outcome-is-duplicate = duplicate
page-outcome-is-answered = answered
page-outcome-is-ignored = ignored
page-outcome-is-held = held
page-outcome-is-refused = refused
page-outcome = Outcome
page-held-and-refused = Held and refused
page-only-held = Held
page-only-refused = Refused
page-withheld = (not for you to read)
page-no-held-mail = No mail waits.
page-no-sender = no sender
page-readers = It can be read by { $people }
page-its-text = Its text
page-why = Why
page-held-from = It claims to be from { $address }, and came on { $time }.
page-held-from-nobody = It names no sender, and came on { $time }.
page-withheld-text = You may release or discard this mail, but not read it: it is meant for an item, or a part of one, that you may not see. It can be read by { $people }.
# Under "Its text".
page-no-text = (none that can be read)
page-held-files = Files: { $names }
page-release = Release
page-discard = Discard

## The report

page-period = { $since } to { $until }
page-open-at-end = Open at the end
# This and the next two stand above numbers of items.
page-still-open = Open
page-opened = Opened
page-closed = Closed
page-periods = Periods
page-since = Since
page-until = Until
# The property by which items are grouped.
page-by = By
page-week-only = week only
page-show = Show
page-answer-median = First answer, median
page-close-median = To close, median
page-answered-in-time = Answered in time
page-items-by-week = Items by week
page-answer-by-week = First answer by week
page-median = Median
page-by-week = By week
page-most-within = 90% within { $span }
page-some-of-all = { $count } of { $all }
page-count-chart = Items opened and closed in each week. The table below has the numbers.
page-answer-chart = The median time to the first answer in each week. The table below has the numbers.
page-by-property = By { $property }
page-more-groups =
    { $count ->
        [one] { $count } more is left out here. The command and the API give all.
       *[other] { $count } more are left out here. The command and the API give all.
    }
# Above a column of Mondays.
page-week-of = Week of
page-more-weeks =
    { $count ->
        [one] { $count } earlier week is left out here, and counts in the totals.
       *[other] { $count } earlier weeks are left out here, and count in the totals.
    }
page-report-footnote = Weeks begin on Monday, so the first and the last may be partial. Only what you may see is counted.
page-first-answer = First answer
# The time that it took to close items.
page-to-close = To close
page-column-median = median
page-column-most = 90% within
page-in-time = In time
page-empty-period = Nothing in this period.
page-days =
    { $count ->
        [one] { $count } day
       *[other] { $count } days
    }
page-weeks =
    { $count ->
        [one] { $count } week
       *[other] { $count } weeks
    }
# Describes a bar of a chart. $series is such as "Opened", and $week a date.
page-bar = { $series }, week of { $week }: { $value }
page-no-group = (none)
page-share = { $percent }%
# Durations, as short as can be.
page-in-seconds = { $seconds } s
page-in-minutes = { $minutes } min
page-in-hours = { $hours } h
page-in-hours-and-minutes = { $hours } h { $minutes } min
page-in-days = { $days } d
page-in-days-and-hours = { $days } d { $hours } h

## Questions before an act, and why one is refused

page-choose-answer = Choose a standard answer from the list first.
page-answer-unfit = That answer sets { $property } to "{ $value }", which this item cannot have.
page-merge-question = Merge { $from } into { $into }?
page-merge-text = { $into } gets the messages and followers of { $from }.
page-link-text = Different people may read the two, so they are only linked. A link can be removed again.
page-merge = Merge
page-link-them = Link them
page-move-question = Move { $item } to { $class } ({ $address })?
page-move-widens = More people could then read it. You can move it back, but not take back what they have read.
page-move-narrows = Nobody new could read it.
page-redact-question = Remove "{ $text }" from { $item }?
page-redact-consequence = It is replaced wherever the item has it. Raw mails that hold it are deleted, and so are files that hold it and are no text.
page-redact-confirm = Remove the text
page-remove-message-question = Remove this message of { $user }?
page-remove-message-text = It begins "{ $text }". Its files and the quotations of it go too.
page-remove-message-confirm = Remove the message
page-delete-file-question = Delete { $file }?
page-delete-file-text = Every copy that { $item } has is deleted, with the raw mails that brought it.
page-delete-file-confirm = Delete the file
page-delete-question = Delete { $items }?
page-delete-text = All messages, files and raw mails go too.
page-tick-first = Tick from 1 to { $most } items first.
page-choose-change = Choose what to change.
page-discard-withheld-question = Discard this mail?
page-discard-question = Discard "{ $subject }"?
page-discard-text = It is from { $address }, who is not told.
page-discard-text-no-sender = It names no sender, so nobody is told.
page-discard-confirm = Discard the mail
page-choose-trust = Choose a level of trust from the list.

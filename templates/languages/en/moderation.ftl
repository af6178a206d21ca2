# Held mail, removal, and the journal's lines on what moderators did.

## In the journal, behind the moderator's name

journal-merged = took in { $item }
journal-linked = linked to { $item }
journal-unlinked = no longer linked to { $item }
# From an item's old designator or an address of ours, and to another address.
journal-moved = moved from { $from }
journal-moved-to = moved from { $from } to { $to }
journal-retired = retired the item
journal-restored = restored the item
journal-deleted = deleted the item
journal-spam = marked it as spam
journal-no-spam = found it to be no spam
journal-erased = erased a person
journal-redacted-text = redacted a text
journal-redacted-message = redacted a message
journal-deleted-file = deleted { $file }

## Logged mail

mail-with-id = a mail with the id "{ $id }"
mail-withheld = You may release or discard it. It can be read by { $readers }.
mail-text = the text of mail { $id }
mail-too-large-to-keep = It was too large to keep.
mail-pruned = They were pruned after limits.raw_days.
mail-raw-bytes = the raw bytes of mail { $id }
mail-removed = A moderator has removed them.
mail-has-outcome = mail { $id } is { $outcome }
mail-not-retriable = Only a held, refused or ignored mail can be run again.
mail-ask-readers = For more, ask { $readers }.
release-removed = That mail has been removed, so it cannot be released.
release-refused = The mail still cannot be filed. { $refusal }
release-held = The mail is held again, for a fault on our side.
outbox-row-unsent = an unsent outbox row { $id }
outbox-row-waiting = a waiting or failed outbox row { $id }

## What stands in the way of a removal

mail-not-discardable = Only a held, refused or ignored mail can be discarded.
just-merged = an item has just been merged
try-again = Try again.
removal-outrun = New mail keeps bringing it back. What had come so far is removed.
erase-self = nobody erases themselves
erase-self-advice = Ask another admin.
erase-built-in = { $username } cannot be erased
erase-outrun = Something keeps adding them to items.
erase-gone = the user { $username }
text-to-remove = the text to remove
text-to-remove-length = It must have from { $least } to { $most } characters. For more, remove the whole message.
text-absent = { $item } does not hold that text where you may see it
the-message-of = the message "{ $message }" of { $item }
message-removed-already = that message is removed already
may-still-be-in = Nothing was changed. It may still be in { $places }.
kept-place = { $kind ->
       [file] { $id }
       [item] item { $id }
       [values] values { $id }
       [message] message { $id }
       [change] change { $id }
       [raw-mail] raw mail { $id }
       [held-mail] held mail { $id }
      *[log-row] log row { $id }
   } ({ $about }): { $why }
text-not-searched = A text could not be searched: { $cause }.
not-spam = { $item } is not marked as spam

## Where something may stay, and why

kept-binary = words in a picture, a PDF or compressed data cannot be searched
kept-encrypted = it is encrypted, and cannot be searched
kept-too-complex = it has too many parts to be searched
kept-too-large = it is too large to be searched
kept-too-heavy = searching it takes too much time or memory
place-by-and-when = from { $who }, { $time } UTC
place-when = { $time } UTC
kept-same-file = another message brought the same file
kept-long-message = only the first { $most } characters of a message are sought in quotations
place-other-messages = its other messages
kept-had-address = it had their address, so it may also name or quote them; read it
kept-other-sender = { $owner } sent it, and had the address at that time
kept-only-title = it repeats only a title or a name, and still waits for a decision
kept-no-reply = it holds the same, but is no reply to this item; "mail discard" deletes it
kept-same-lines = its author wrote some of the same lines

## Downloading patches

patch-in-message = a patch in that message
patch-in-item = a patch in { $item }
series-lacks-patch = the series lacks patch { $missing } of { $total }
series-too-large = the series has more than { $mebibytes } MiB
series-one-by-one = Download those that are there one by one.

# All mail but the letters to customers. $item is a designator such as issue12. Commands such as "/set" stay as they are.

sign-off-guide = For a guide, send { $address } an empty mail with the subject "help".
# The id of a row in the mail log, which staff can look up.
mail-reference = Reference: { $id }

## Acknowledgements

acknowledgement = Your mail has opened { $item }.
acknowledgement-for = Your mail has opened { $item } for { $customer }.
acknowledgement-follow = You can follow it here:
acknowledgement-reply = Reply to this mail to add to it, and keep [{ $item }] in the subject.
acknowledgement-name-it = Please name { $item } when you ask about it.

## Notifications

notification-passed-on-yours = { $delegate } has passed your mail on to us, and it is now { $item }. You wrote:
notification-passed-on = { $delegate } passed this mail on, and opened { $item } for { $customer }.
notification-opened = { $author } opened { $item }.
notification-opened-for = { $author } opened { $item } for { $customer }.
notification-opened-for-you = { $author } opened { $item } for you.
notification-opened-with = { $author } opened { $item } with:
notification-joined = { $author } has brought you in on { $item }.
notification-told = { $author } calls your attention to { $item }.
notification-updated = { $author } updated { $item }.
notification-file = File: { $name } ({ $id }, { $bytes } bytes)
notification-large-file = File: { $name } ({ $id }, { $bytes } bytes, too large to attach)
notification-note = This is an internal note.
notification-reply = Reply to this mail to add a message.
notification-reply-internal = A reply to this mail stays internal.
notification-announced = You hear of new and unassigned items.
notification-take = To take this one, reply "/set assignedto=me".
notification-take-signed = To take this one, reply "/set assignedto=me" in a signed mail.
notification-successor = You hear of this because you follow the item that supersedes { $item }.
# $rule is such as "rule remind".
notification-told-why = You hear of this because the { $rule } names you or a role of yours.
notification-list = This list gets a copy of all that is public.
notification-stop = To stop these mails, reply with the line "/set nosy=-me".
# The note by which a rule records whom it has told.
rule-tells = This needs the attention of { $names }.

## In a notification's lines of facts. The template puts a colon behind the first three

fact-subject = subject
fact-trust = Trust
fact-linked = Linked
fact-linked-items = { $items }, which the mail names or answers
fact-at-trust = trust: { $trust }
fact-signed = signed with key { $fingerprint }
fact-none = (none)

confidential-news = There is news on { $item }.
    .customer = There is news on your request { $reference }.
confidential-read = You can read it here:
confidential-no-key = It is confidential, and { $tracker } has no OpenPGP key or S/MIME certificate of yours to encrypt it to. Send your public key or a signed mail to { $address } and ask the tracker's admin to approve it.
    .customer = It is confidential, and { $tracker } has no key of yours to encrypt it to. Send your public key to { $address }, and ask us to approve it.

last-notification = Nothing has shown yet that this address wants mail from { $tracker }, so this is the last notification for today. To get them all, reply to any of them, or sign in once on the tracker's pages.
    .customer = Nothing has shown yet that this address wants mail from { $tracker }, so this is our last mail for today. To get them all, reply to any of them.

## Answers to a mail

subject-refusal = Your mail was not accepted
not-accepted = Your mail to { $address } was not accepted.
    .customer = Your mail to { $address } was not accepted. Nothing of it has reached us.
subject-left-out = Your mail was filed, with a remark
    .customer = We have your mail, and a remark on it

subject-undelivered = Your message did not arrive
undelivered = Your message on { $item } did not reach:
undelivered-state = { $state ->
    [refused] refused
    [bounced] bounced
   *[not-sent] not sent
}
undelivered-more = and { $count } more
undelivered-no-retry = We will not try again by ourselves.
undelivered-waits = So { $item } still waits for an answer.

## The guide

# An empty mail with one of these subjects asks for the guide. Put commas between them.
help-words = help
# A mail that has only these words counts as empty.
help-fillers = help me please pls hi hello thank thanks you regards best commands guide usage

subject-help = How to use { $tracker } by mail
    .customer = How to reach { $tracker } by mail
help-this-is = This is { $tracker }, an issue tracker. Write to { $address }.
    .customer = This is { $tracker }. You reach us at { $address }.
help-not-filed = Your mail said only "help", so it was not filed. If something is wrong, please write again and say what.
    .customer = Your mail said only "help", so we have not opened a request. If something is wrong, please write again and say what.
help-open = To open an issue, write a mail. Its subject becomes the title, and its attachments are kept.
    .customer = For a new request, write us a mail that says in its subject what it is about. You can attach files and pictures.
help-reply = To add something later, reply to any of our mails about it.
help-subject = Subject
help-example-title = Printer is on fire
help-example-reply = More smoke
help-example-class = Need a licence
help-add = To add to an issue, reply to any mail about it, or name it in the subject.
help-stop = To stop mail about an issue, reply with the line "/set nosy=-me".
help-set = To set properties, put them in the subject, or start a line with "/set".
help-set-line = Or, as a line of your text: "/set status={ $status }; title=Smoke"
help-properties = The properties of { $class }:
help-type = { $type ->
    [number] number
    [boolean] boolean
    [date] date
    [user] user
    [item] item
   *[text] text
}
help-list-of-type = { $type ->
    [date] a list of date values
    [user] a list of user values
    [item] a list of item values
   *[text] a list of text values
}
help-classes = To open an item of another class ({ $classes }), name it first.
help-refusals = A change that you may not make refuses the whole mail, and the refusal says why.

## Links and accounts

link-terms = It works once, within { $minutes ->
    [one] { $minutes } minute
   *[other] { $minutes } minutes
}. Whoever has it can act as you, so do not forward this mail or reply to it.

subject-sign-in = Sign in to { $tracker }
sign-in = To sign in to { $tracker }, open this link:
sign-in-as-signed = What you do in that session counts as if you had signed it with your key.
sign-in-not-you = If you did not ask to sign in, you need do nothing.
sign-in-no-key = You asked for an encrypted link to sign in to { $tracker }, but there is no key of yours to encrypt it to. It takes an OpenPGP key or an S/MIME certificate that an admin has approved, that can encrypt, and that has neither expired nor been revoked.
sign-in-no-key-instead = Ask for an ordinary link instead. You can then see your keys on your account page, and upload a new or extended one.

subject-registration = Confirm your address for { $tracker }
registration = To confirm your address and register with { $tracker }, open this link:
registration-not-you = If you did not ask to register, you need do nothing: no account has been made.

subject-address-link = Add this address to your account at { $tracker }
address-link = To add this address to your account at { $tracker }, open this link in the browser in which you asked for it:
address-link-terms = It works once, within { $minutes ->
    [one] { $minutes } minute
   *[other] { $minutes } minutes
}. Do not forward this mail, and give the link to nobody.
address-link-not-you = If you did not ask to add this address, you need do nothing: it has not been added.

subject-address-changed = Your addresses at { $tracker } have changed
address-changed = { $change ->
    [added] Someone who was signed in to your account at { $tracker } has added the address { $address }. Whoever reads its mail can now act as you.
    [removed] Someone who was signed in to your account at { $tracker } has removed the address { $address }.
   *[first] Someone who was signed in to your account at { $tracker } has chosen { $address } as the address that your mail goes to.
}
address-changed-not-you = If that was not you, tell the tracker's admin at once.
    .customer = If that was not you, tell us at once.

## To staff

subject-handover = { $count ->
    [one] You take over { $count } open item at { $tracker }
   *[other] You take over { $count } open items at { $tracker }
}
handover = { $count ->
    [one] A colleague's account has been retired, and one open item of theirs is now assigned to you. Nobody else has been mailed about this.
   *[other] A colleague's account has been retired, and { $count } open items of theirs are now assigned to you. Nobody else has been mailed about this.
}
handover-here = All that is assigned to you is here:
handover-view = The view "mine" has all that is assigned to you.

subject-held = { $count ->
    [one] { $count } held mail waits at { $tracker }
   *[other] { $count } held mails wait at { $tracker }
}
held = { $count ->
    [one] { $count } mail is held, and a person may be waiting for an answer.
   *[other] { $count } mails are held, and a person may be waiting for an answer.
}
held-here = { $count ->
    [one] Release or discard it here:
   *[other] Release or discard them here:
}
held-where = { $count ->
    [one] Release or discard it on the page "Held mail", or with "postern mail list --outcome held".
   *[other] Release or discard them on the page "Held mail", or with "postern mail list --outcome held".
}
held-why = You get this once a day while any mail waits, as you are a moderator.

## Posts in a chat

chat-confidential = There is confidential news on { $item }.
chat-new = New:
chat-opened = Opened by { $author }
chat-note = Internal note by { $author }
chat-updated = Updated by { $author }
chat-files = Files:
chat-left = It no longer fits this channel's filter.

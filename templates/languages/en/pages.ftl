# What a customer or a visitor meets on the pages. A message may hold <a>, <b>, <code> and <em>, and its <a> is a link.

## The frame of every page

page-skip = Skip to the content
page-saved = Saved.
page-followed = You follow this now, and are mailed what happens.
page-unsubscribed = You are unsubscribed.
page-unheard = Your message is filed, but it reaches nobody who waits for it: they are not on nosy, or cannot be mailed.
    .customer = Your message is saved, but it could not be mailed to anyone who waits for it.
page-removed = It is removed.
page-write-to = Write to <a>{ $address }</a>
# $zone is such as Europe/Berlin.
page-times-in-zone = Times are in { $zone }
# $offset is such as +01:00, or empty.
page-times-in-utc = Times are UTC{ $offset }
page-sections = Sections
page-items = Issues
    .customer = Requests
page-account = Account
page-register = Register
page-sign-in = Sign in
page-previous = Previous page
page-next = Next page
page-files-again = Choose your files again.
# Stands in place of a value that is not set.
page-none = none
# How an item is called in a sentence: "issue12" for staff, "request 12" for a customer. It fills every $item.
page-item-name = { $id }
    .customer = { $class } { $number }
page-bytes = { $bytes } B
page-kilobytes = { $kilobytes } kB
page-megabytes = { NUMBER($megabytes, minimumFractionDigits: 1) } MB

## The list of items

page-welcome = Welcome to { $tracker }
page-welcome-text = To open an issue, write a mail to <a>{ $address }</a>. To read and follow issues here, sign in with your mail address.
    .customer = To send us a request, write a mail to <a>{ $address }</a>. To read and follow your requests here, sign in with your mail address.
# $class is such as "request", and may have any gender.
page-new-item = New { $class }
page-search-hint = Search titles, messages and people
    .customer = Search subjects and messages
page-filter-class = Class
    .customer = Kind
page-any-class = Any class
    .customer = Any kind
page-order = Order
page-search = Search
# $property is such as "status", and may have any gender.
page-any-value = Any { $property }
# $value is the label of the status "resolved" or "closed".
page-all-but = not { $value }
page-order-by = By { $property }
page-order-latest = Latest activity first
page-order-stalest = Longest quiet first
page-order-newest = Newest first
page-order-oldest = Oldest first
page-order-waiting = Longest waiting first
page-order-due = Answer due first
# A filter that is in force, and can be unticked.
page-filter-own = creator: me
    .customer = Opened by me
page-filter-followed = nosy: me
    .customer = Followed
page-filter-other = { $property }: { $value }
# $names is one name, or several joined by "or".
page-filter-unknown = There is no filter named { $names }, so it was left out.
page-search-incomplete = Some messages are still being indexed, and were not searched.
    .customer = Some messages could not be searched yet.
page-range-of-more = { $from }–{ $to } of more than { $count } items
    .customer = { $from }–{ $to } of more than { $count } requests
page-range = { $from }–{ $to } of { $count } items
    .customer = { $from }–{ $to } of { $count } requests
page-count-more = More than { $count } items
    .customer = More than { $count } requests
page-count =
    { $count ->
        [one] { $count } item
       *[other] { $count } items
    }
    .customer =
        { $count ->
            [one] { $count } request
           *[other] { $count } requests
        }
page-opened-by-me = Opened by me
page-followed-by-me = Followed
page-show-all = Show all
page-csv = CSV
page-csv-semicolons = CSV with semicolons
page-csv-semicolons-hint = For Excel where the comma is the decimal sign
page-nothing-matches = Nothing matches.
page-nothing-yet = Nothing here yet. A mail to { $address } opens an issue.
    .customer = Nothing here yet. A mail to { $address } opens a request.
page-assigned-to-you = assigned to <b>you</b>
page-assigned-to = assigned to { $user }
    .customer = handled by { $user }
# Stands under a name. $ago is such as "3 days ago", or page-just-now.
page-wrote = wrote { $ago }
page-just-now = just now

## An item

# In the browser's tab.
page-item-title = [{ $item }] { $title }
    .customer = { $title } ({ $item })
page-opened-by = Opened by { $user } on { $time }
page-confidential = confidential
page-conversation = Conversation and journal
    .customer = Conversation
page-new-since = New since you opened this page:
page-earlier = Show earlier messages
page-latest = Go to the latest messages
page-submit = Submit
    .customer = Send
page-properties = Properties
    .customer = Details
page-not-saved = Your change was not saved.
page-see-new = <a>See what is new</a>.
# "It" is what was typed.
page-to-form = <a>Go to the form</a>, which still holds it.
page-not-sent-yet = What you typed is not sent yet.
page-add-message = Add a message
page-send-as = Send as { $status }
    .customer = Send, and mark as “{ $status }”
page-read-only = You may read { $item }, but not change it.
page-sign-in-to-write = <a>Sign in</a> to add a message.
page-follow = Follow
page-unfollow = Unfollow
page-linked-to = linked to
# Follows a list of items.
page-more-linked = and { $count } more
# The button that sends a new item.
page-open-item = Open { $class }
    .customer = Send
page-message = Message
page-add-people = add people
page-commas-between = (commas between)
page-address-hint = mail address
# "me" is typed as it is, in every language.
page-user-hint = user or “me”
    .customer = mail address
page-attach = Attach files
page-mailed-to-workers = Those who work on this will be mailed.
page-mailed-to-nobody = A message will be mailed to <b>nobody</b>.
page-mailed-to = A message will be mailed to { $people }.
page-nobody = nobody
page-message-not-sent = Your message is not sent
# $names are the labels of properties. $needs and $has name levels of trust.
page-locked = Not offered here: { $names }. That needs <code>{ $needs }</code> trust, and this session has <code>{ $has }</code>.
    .customer = To change more here ({ $names }), you need a safer way of signing in.
page-signed-mail-works = A signed mail works too.
page-locked-to-visitor = Not offered here: { $names }. That needs <code>{ $needs }</code> trust, and you are not signed in.
    .customer = Sign in to change more here ({ $names }).
page-sign-in-with = Sign in with { $provider }
# $signOn is page-sign-in-with, as a link.
page-sign-on-or-encrypted-link = { $signOn }, or ask for <a>a link that is encrypted to your approved key</a>.
page-ask-for-encrypted-link = Ask for <a>a link that is encrypted to your approved key</a>.
page-admin-prints-link = An admin can also print a sign-in link for you.
    .customer = We can also give you a sign-in link.

## A message, and the changes that came with it

page-claims = claims to be { $address }
page-passed-on = passed on by { $user }
page-quiet = nobody was mailed
page-encrypted = encrypted
page-history = Quoted history and signature
page-plain-text = Plain text
page-untrimmed = Untrimmed text
page-open-mail = Open this mail
# How and when a message or a change came. "cli" is the command line, and Roundup a tracker from which it was imported.
page-via-mail = by mail, { $time }
page-via-web = by web, { $time }
    .customer = on this site, { $time }
page-via-api = by api, { $time }
    .customer = { $time }
page-via-cli = by cli, { $time }
    .customer = { $time }
page-via-rule = by rule, { $time }
    .customer = automatically, { $time }
page-via-housekeeping = by housekeeping, { $time }
    .customer = automatically, { $time }
page-via-roundup = by roundup, { $time }
    .customer = { $time }
page-html-differs = This mail also has an <a>HTML version</a>, which says something else.
page-html-unproved = This mail also has an <a>HTML version</a>, which its signature does not cover.
page-mail-too-heavy = This is the plain text, because the mail is too large or too intricate to be formatted.
page-too-much-to-format = This is the plain text, because this page has more than can be formatted at once.
# The patches that belong with this one. As a link, it fills $series.
page-series = its series
page-patch-or-series = For <code>git am</code>: <a>this patch</a> or { $series }
page-patch = For <code>git am</code>: <a>this patch</a>
page-message-clipped = This message is too long to show in full.
page-download-all = Download all of it
page-automatic = (automatic)
page-signed-with = signed with <code>{ $fingerprint }</code>
# $what says what a moderator did, such as "moved from issue3".
page-change-moderated = moderation: { $what }
    .customer = { $what }
page-change-added = { $property }: +{ $added }
    .customer = { $property }: added { $added }
page-change-removed = { $property }: −{ $removed }
    .customer = { $property }: removed { $removed }
page-change-exchanged = { $property }: −{ $removed } +{ $added }
    .customer = { $property }: removed { $removed }, and added { $added }
page-change-set = { $property }: { $to }
# $arrow points the way in which the language is read.
page-change-replaced = { $property }: { $from } { $arrow } { $to }
    .customer = { $property }: { $to }, instead of { $from }
# Stands in a formatted mail, in place of a picture that is not shown.
page-picture = [picture]
page-picture-to-download = [picture to download]
page-picture-missing = [a picture that did not come with the mail]
# What a screen reader says for a picture.
page-picture-shown = picture
page-attached-mail = An attached mail
page-attached-unproved = An attached mail. Nothing proves who wrote it.
page-download-it = Download it
page-attached-too-large = This is the plain text, because the mail is too large to be formatted.
page-text-clipped = The text is too long to show in full.
page-attached-from-on = From { $sender } on { $time }
page-attached-from = From { $sender }
page-attached-to = To { $addresses }
page-attached-cc = Cc { $addresses }
page-html-version = The HTML version of a message
page-html-version-warning = Nothing vouches for this version. What counts is <a>the message on { $item }</a>.

## Leaving an item

page-unsubscribe = Unsubscribe
page-unsubscribed-heading = You are unsubscribed
page-unsubscribed-for-good = You get no more mail about { $item }, and can no longer see it, unless someone adds you again.
page-unsubscribed-text = You get no more mail about { $item }, unless you write to it again or someone adds you.
page-unsubscribe-question = Stop all mail about { $item }?
page-leaving-ends-access = You can see { $item } only because you follow it. Once you leave, your access ends, until someone adds you again.
page-unfollow-question = Unfollow { $item }?
page-unfollow-confirm = Unfollow and lose access
page-cancel = Cancel

## Signing in

page-or-link = Or we mail you a link that signs you in.
page-no-password = There is no password. We mail you a link that signs you in.
page-mail-address = Mail address
page-encrypt-link = Encrypt it to my OpenPGP key or S/MIME certificate
page-mail-me-link = Mail me a link
page-register-first = Never written to this tracker? <a>Register</a> first.
    .customer = Never written to us? <a>Register</a> first.
page-register-text = We mail you a link that confirms your address and signs you in.
page-name = Name
page-optional = optional
page-check-mail = Check your mail
page-link-encrypted = It is encrypted to the keys that an admin has approved for that address. If there is none, the mail says so and holds no link.
page-register-link-sent = If that address may register here, a link is on its way to it.
page-sign-in-link-sent = If that address may sign in here, a link is on its way to it.
page-link-lasts =
    { $minutes ->
        [one] It works once, within { $minutes } minute.
       *[other] It works once, within { $minutes } minutes.
    }
page-about-to-register = You are about to register and sign in as { $user }.
page-about-to-sign-in = You are about to sign in as { $user }.
page-confirm-address = Confirm your address

## One's own account

page-your-account = Your account
page-key-offered = The key is stored. A new one counts once an admin has approved it, so give them its fingerprint.
page-token-revoked = The token is revoked.
page-export-own = Download all that is stored of you
page-this-session = This session
page-sign-out = Sign out
page-sign-out-everywhere = Sign out everywhere
page-change-details = Change your details
page-addresses = Addresses
page-keys = Keys
page-tokens = API tokens
page-subscriptions = Subscriptions
page-no-subscriptions = You get mail about no issue.
    .customer = You get mail about no request.
page-address-link-sent = A link is on its way to that address.
page-address-link-lasts =
    { $minutes ->
        [one] Open it in this browser, within { $minutes } minute.
       *[other] Open it in this browser, within { $minutes } minutes.
    }
# In brackets behind "New address".
page-own-address-hint = it is mailed a link
page-unfollow-item = Unfollow { $item }
page-paused = paused after bounces
    .customer = paused, because mail came back
page-new-address = New address
page-public-key = Public key
page-key-file = Or its file
page-save = Save
page-sign-in-by-link = Sign in by a mailed link.
page-account-locked = Changing this account’s addresses, or removing a key that counts, needs <code>{ $needs }</code> trust, and this session has <code>{ $has }</code>.
    .customer = To change your addresses, or to remove an approved key, you need a safer way of signing in.
page-public-key-hint = (as <code>gpg --export --armor</code> writes it, or an S/MIME certificate)
page-language = Language
# The choice of no language. Pages then follow the browser.
page-language-automatic = automatic
page-gets-mail = gets the mail
page-send-here = Send mail here
page-remove = Remove
page-no-address = No address.
page-waits-for-link = waits for its link
page-send-to-address = Send mail here: { $address }
page-remove-address = Remove { $address }
page-add-address = Add an address
page-add-this-address = Add this address
page-about-to-add-address = You are about to add <b>{ $address }</b> to the account <b>{ $user }</b>. Whoever reads that address’s mail can then sign in as you.
page-no-key = No OpenPGP key or S/MIME certificate.
page-key-kind-openpgp = OpenPGP
page-key-kind-smime = S/MIME
# The state of a key. "self-key" and "admin-key" are levels of trust, which settings and commands name in English.
page-key-is-pending = pending
    .customer = waits for approval
page-key-is-domain = domain
    .customer = certified
page-key-is-self-key = self-key
    .customer = came with your first mail
page-key-is-admin-key = admin-key
    .customer = approved
page-key-is-revoked = revoked
page-remove-key = Remove the key { $fingerprint }
page-tokens-text = With a token, a program can do what you can. “Sign out everywhere” also ends the tokens that you make here.
page-token-purpose = What it is for
page-token-expiry = Expires
page-token-expiry-hint = (else never)
page-token-read-only = Read-only
page-token-make = Make a token
page-token-made-here = Made on the account page { $time }
page-token-made-by-admin = Made by an admin { $time }
page-token-used = used { $time }
page-token-unused = never used
page-token-expired = expired { $time }
page-token-expires = expires { $time }
page-token-reads-only = read-only
page-token-revoke = Revoke
page-token-revoke-named = Revoke the token { $name }
page-new-token = Your new token
page-new-token-text = Copy it now, because you cannot look it up later. Whoever has it can act in your name.
page-back-to-account = Back to your account
page-try-token = To try it: { $command }

## When something does not work

page-please-sign-in = Please sign in
page-please-sign-in-again = Please sign in again
page-not-found = Not found
page-not-allowed = Not allowed
page-failed = That did not work
page-dead-link = This link does not work
page-your-draft = Your draft
page-message-not-saved-yet = Your message is not saved yet
page-files-again-label = Choose your files again
page-send-again = Send again
page-message-to-copy = Your message was not saved. Here it is, to copy:
page-all-items = All issues
    .customer = All requests

## Why a form or an address is refused

page-sign-in-to-see = Sign in to see this tracker.
    .customer = Sign in to see this site.
page-nul-in-address = The address holds a NUL character.
page-foreign-form = This form was sent from another site.
page-sign-in-for-own-page = Sign in to see your own page.
page-no-such-page = There is no such page, or you may not see it.
page-no-database = The tracker cannot reach its database just now. Try again in a moment.
    .customer = This site is not working just now. Try again in a moment.
page-too-many-at-once = Too many of your requests are under way. Try again in a moment.
    .customer = You are loading too many pages at once. Try again in a moment.
# $name is a parameter in the page's address.
page-whole-number = Write { $name } as a whole number.
page-form-of-earlier-session = This form is from an earlier session. Send it again.
page-form-out-of-date = This form is out of date, or cookies are off. Load its page again and resend it.
page-session-ended = Your session has ended. Sign in in another tab, then come back and send this again.
page-form-of-other-user = This form was made for another user. Sign in as that user, then send it again.
page-too-many-fields =
    { $files ->
        [one] This form takes at most { $files } file, and at most { $fields } other fields.
       *[other] This form takes at most { $files } files, and at most { $fields } other fields.
    }
page-no-files = This form takes no files, and at most { $fields } other fields.
page-form-too-large = This form is too large. The limit is { $size }.
page-no-room = Too many large files are arriving just now. Send the form again in a moment.
page-form-cut = The form did not arrive whole.
page-form-unreadable = This is not a form that can be read.
page-nul-in-form = The form holds a NUL character.
page-too-much-typed = A form takes at most { $count } characters. Attach a longer text as a file.
# "files" is a name, and stays.
page-file-misplaced = Send each file in a field named files.
# This and the next two in lower case follow "Not valid:".
page-kept-file-gone = a file of this form
page-choose-file-again = Choose it again.
page-title-empty = the title is empty
    .customer = the subject is empty
page-field-missing = the form lacks { $field }
page-files-too-large = These files are too large together. The limit is { $size }.
page-two-values = The form asks for both "{ $one }" and "{ $other }" as { $property }. Choose one.
page-one-key = Give one key: paste it, or choose its file.

## What lists are filtered, sorted and grouped by besides properties, and what else a person may change

label-class = class
    .customer = kind
label-creation = creation
    .customer = date of opening
label-activity = activity
    .customer = latest activity
label-answer_due = answer_due
    .customer = answer due
label-waiting_since = waiting_since
    .customer = waiting since
label-notes = notes
label-moderation = moderation

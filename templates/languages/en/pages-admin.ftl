# What only admins meet on the pages.

## The mail log. Its reasons and explanations stay English

page-mail-log = Mail log
page-outbox = Outbox
page-users = Users
page-retried = The mail was decided again. This is the new outcome.
page-queued = Queued to be sent now.
page-senders-address = Sender’s address
page-any-outcome = Any outcome
# A button.
page-apply-filter = Filter
page-no-such-mail = No such mail has come.
page-the-mail = The mail
page-mail-from = From
page-mail-recipients = To
page-received = Received
page-user = User
page-message-id = Message-ID
page-reference = Reference
page-size = Size
page-not-kept = not kept
page-download = Download
# $way is such as smtp, and $client a network address.
page-received-from = { $time } by <code>{ $way }</code> from { $client }
page-received-by = { $time } by <code>{ $way }</code>
page-retry = Retry
# A tick beside "Retry".
page-despite-dmarc = in spite of its domain’s DMARC policy

## The outbox

page-retry-all = Retry all unsent
page-recipient = Recipient
page-item = Item
page-state = State
page-any-state = Any state
# A button that gives up sending a mail.
page-drop = Drop
page-outbox-empty = No such mail is in the outbox.
page-sending-paused = Sending is paused by the setting <code>outgoing.paused</code>.
# The state of a mail in the outbox.
page-row-is-pending = pending
page-row-is-sent = sent
page-row-is-failed = failed
page-row-is-bounced = bounced
page-row-is-dropped = dropped
# What kind of mail it is. These fill $kind.
page-row-holds-notification = notification
page-row-holds-acknowledgement = acknowledgement
page-row-holds-copy = copy
page-row-holds-answer = answer
page-row-holds-webhook = webhook
page-row-about = { $kind } about <a>{ $item }</a>
page-attempts =
    { $count ->
        [one] { $count } attempt
       *[other] { $count } attempts
    }
page-next-attempt = next at { $time }

## Users

page-add-a-user = Add a user
page-pending-keys = Keys that wait for approval
page-pending-keys-text = Anyone can send a key in another’s name. Compare the fingerprint with its owner by some other way than mail.
page-accounts = Accounts
page-find-user = Part of a name or address
# Said of a user whose account is closed.
page-retired = retired
page-mail-paused = mail paused
page-nobody-matches = Nobody matches.
page-username = User name
page-username-hint = (else the address)
page-add-user = Add user
page-without-address = no address
page-save-roles = Save roles
page-roles-of = Roles of { $user }
page-without-role = no role
page-approve = Approve
page-revoke-key = Revoke for good
page-key-offered-for = Offered for <a>{ $user }</a>
page-joined = The two users are joined.
page-handed-over = The user is retired, and their open items are handed over.
page-opened-by-them = Opened by them
page-assigned-to-them = Assigned to them
page-export = Export
# Makes one user of two.
page-join = Join
page-erase = Erase
page-rights = Rights
# A level of trust follows.
page-refuse-below = Refuse acts below
page-save-trust = Save trust
page-restore = Restore
page-retire = Retire
page-resume = Resume mail
page-sign-on = Single sign-on
page-unbind = Unbind
page-unbind-text = That ends this user’s sessions. Whoever next signs on with one of their addresses becomes this user.
page-duties-left = What still points at them
page-stranded = These items count as unassigned.
page-hand-them-over = Hand them over
page-details = Details
page-removing-address = Removing an address ends all of this user’s sessions.
page-binding = { $account } at { $provider } · last used { $time }
# In brackets behind "New address".
page-users-address-hint = whoever reads its mail can sign in as this user
page-open-items = Open items
page-settings = Settings
page-retire-user = Retire { $user }
page-hand-over-question = Hand over the work of { $user }?
page-retire-question = Retire { $user }?
page-retire-text = Their mail is refused, and they are sent none. Their sessions and sign-in links end for good.
page-duties = What points at them
page-settings-text = Only the operator can change these settings. Mail to the tracker is still taken.
page-successor = Hand their open items to
page-successor-hint = (a user name or an address)
page-hand-over-text = No customer is mailed. Items that nobody takes count as unassigned.
page-hand-over = Hand over
page-join-user = Join { $user }
page-join-question = Join { $user } into { $other }?
page-join-into-another = Join { $user } into another user
page-user-goes = { $user } goes
page-user-stays = { $user } stays
page-join-text = Every item, message, address and key of { $user } comes to belong to { $other }.
page-who-stays = The user who stays
page-show-both = Show both
page-what-changes = What changes
page-join-warning = This cannot be undone. Make sure that both are one person, by some other way than mail.
page-join-confirm = Join these users
page-join-hint = For two users who are one person. Give a user name or an address. Nothing is changed until you have seen both.

## Questions before an act, and why one is refused

page-erase-text = Their name, addresses, keys, messages and files are removed. Other people's messages stay.
page-erase-question = Erase { $user }?
page-erase-confirm = Erase this person
page-everyone-question = Give these rights to everyone?
page-everyone-confirm = Give them to everyone
page-trust-levels = The trust levels: { $levels }.
page-partly-handed-over = { $user } is retired. Items handed over: { $handed }; refused: { $refused }. For { $item }: { $why }

# Accounts, signing in and API tokens. A message that starts in lower case continues another, such as "Not valid:".

## Signing in

write-your-address = Write your mail address, such as name@example.org.
link-key-changed = This link was encrypted to a key that has since been revoked, removed or replaced, or has expired. Ask for a new one.
cannot-sign-in = You cannot sign in: { $why }.
no-web-registration = This tracker takes no registrations on the web.
anonymous-no-sign-in = anonymous cannot sign in
user-retired = { $username } is retired
user-needs-trust = { $username } needs { $needs } trust
user-no-role = { $username } has no role, and so no { $permission }
      .customer = { $username } cannot use these pages
user-mail-only = { $username } does not hold { $permission }, and can work by mail only
      .customer = { $username } can reach us by mail only
sign-on-stale = This sign-in is out of date or was begun in another browser, or cookies are off. Try again.
sign-on-denied = { $provider } has not let you in, or you have cancelled.
sign-on-down = { $provider } does not answer just now. Try again in a moment.
sign-on-broken = Signing in with { $provider } does not work. Tell an admin: the cause is in the log.
sign-on-too-many-groups = you are in more groups than the provider passes on. Ask an admin
sign-on-no-address = the provider gives no verified mail address for you. Ask an admin
our-own-address = { $address } is the tracker's own address
sign-on-no-account = { $address } has no account here. Ask an admin to add you
sign-on-changed = your account has just been changed. Try again
user-unbound = { $username } is bound to no account at a provider

## One's own account

account-sign-in = Sign in to see your own page.
session-needs-trust = On this account that needs { $needs } trust, and this session has { $trust }. Sign in by an encrypted link, or ask an admin.
      .customer = For that, sign in by an encrypted link, or ask us.
address-yours = you have the address { $address } already
addresses-too-many = you have { $count } addresses
addresses-remove-one = Remove one first, or ask an admin.
address-link-spent = This link has been used or has expired, or it was asked for in another browser. Open it where you asked for it, or ask for a new one on your account page.
address-has-account = { $address } has an account of its own
address-ask-join = Ask an admin to join the two.
address-only-one = this is your only address
address-add-first = Add another one first.
address-unproved = your mail would go to { $address }, which is not proved
address-prove-first = Sign in with that address first.
the-address = the address "{ $address }"
write-address = Write it as name@example.org.
no-such-user = there is no user "{ $name }"

## API tokens

token-above-session = A token cannot have more trust than this session, which has { $trust }.
anonymous-no-token = anonymous cannot have a token
tokens-too-many = you have { $count } tokens
tokens-revoke-one = Revoke one first.
the-expiry = the expiry "{ $text }"
write-expiry = Write it as 2030-03-01, or as 2030-03-01T14:30Z.
expiry-passed = the expiry "{ $text }" has passed
token-unknown = There is no token with this id.

## Managing users

the-user = the user "{ $name }"
the-user-name = the user name "{ $name }"
write-user-name = Use letters, digits, dots and dashes, or the address.
user-former-name = { $username } is a former name of { $holder }
user-exists = the user { $username } exists already
user-partly-erased = { $username } is partly erased
erase-again = Erase them again, to finish that.
address-taken = the address { $address } belongs to { $holder }
address-taken-advice = If that is the same person, join the two users.
last-admin = this is the last admin
last-admin-advice = Make another user an admin first.
name-changed-meanwhile = the name has become "{ $name }" meanwhile
save-again = Save again to replace it.
user-not-retirable = { $username } cannot be retired
user-keeps-address = the user { $username } must have the address { $username }
anonymous-no-address = anonymous cannot have an address
the-role = the role "{ $name }"
valid-roles = Valid roles: { $roles }.
user-lacks-address = { $username } has no address { $address }
anonymous-gains = Every visitor is anonymous, without signing in. All of them will have the role { $roles }.
anonymous-gains-rights = Every visitor is anonymous, without signing in. All of them will have the role { $roles }, which includes { $rights }.
right-edit-everything = Edit on everything
right-access-everything = Access on everything
right-access-notes = Access on notes
setting-by-role = { $setting } (nobody else has the role { $role })
successor-same = { $username } cannot take over from themselves
successor-unfit = { $username } does not hold { $permission }, and so cannot take over

## Joining two users

join-same = both are the user { $username }
join-anonymous = anonymous cannot be joined
join-admin = admin must stay
join-admin-advice = Join the other user into admin.
join-retired-advice = Restore them first, or join the two the other way round.
join-lacks-role = { $into } lacks the role { $roles }, which { $from } has
join-lacks-role-advice = Give it or take it away first, or join the two the other way round.
join-acts-as = Whoever has an address or a key of { $from } acts as { $into }, and sees what either could see.
join-gains-role = They gain the role { $roles }.
join-drops-role = The role { $roles } is not taken over.
join-unproved = Nothing has proved { $addresses }: anyone could have written in that name.
join-needs-trust = Acts below { $trust } trust are refused.
join-mail-goes-to = Mail goes to { $address }.
join-ends-sessions = The sessions and API tokens of { $from } end.
join-grant = A grant of { $setting } names { $username }, so it may come to cover other items.
join-own-user = your own user would go
join-own-user-advice = Join the other user into yours, or ask another admin.
join-changed = one of the two users has changed meanwhile
join-changed-advice = Look at them again.

## Why an account at the sign-on provider is not taken for a user. These follow "You cannot sign in:"

sign-on-other-account = the user with the address { $address } has another account at the provider. Ask an admin
sign-on-unproved = a user here has the address { $address }, but has never proved it. If that is you, sign in once by a mailed link, and check the addresses and keys on your account page. Otherwise ask an admin

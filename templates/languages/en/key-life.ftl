# What becomes of keys over time. A key is an OpenPGP key or an S/MIME certificate.

## The answer to a mail that is only about keys

# A short mail with a key's update opens no issue if it has a word of each of these two lists. Write them in lower case.
key-words = key keys subkey subkeys certificate cert pgp openpgp gpg gnupg expiry expiration
key-update-words = new updated update prolonged extended renewed attached enclosed
subject-key-news = About your key
key-news-updated = Your key { $fingerprint } is updated.
key-news-revoked = Your key { $fingerprint } is revoked, and counts no more.
key-news-subkey-revoked = A subkey of your key { $fingerprint } is revoked, and counts no more.
key-news-successor = Your new key { $fingerprint } waits for an admin, who is told that your old key vouches for it.
key-news-pending = Your key { $fingerprint } is stored, and counts once an admin has approved it.
key-news-not-filed = Nothing else of your mail was filed. If it said more, please send that in a mail of its own.
remark-key-not-taken = A key in your mail was not taken. It is filed with the rest, where others may read it.
remark-nothing-revoked = No key was revoked. "/revoke" must stand alone on its line, in a mail that is signed as a whole by the key that is to end.

## To admins

subject-successor = A new key of { $username } waits for approval
# The new key's fingerprint follows.
successor-vouched = { $username } has sent a new key, in a mail that is signed by their approved key { $old }:
# A command follows.
successor-waits = Whoever has stolen the old key could do the same, so the new one counts for nothing yet. If you are sure of it, approve it:

subject-own-key-expiry = The key of { $tracker } expires soon
own-key-expiry = This key of { $tracker } expires on { $day }. After that, nobody can send it encrypted mail:
own-key-expiry-remedy = { $kind ->
    [smime] Put a new certificate and its key first in smime.certificate and smime.key, keep the old ones, and reload.
   *[openpgp] Import a prolonged copy with "postern tracker-key import", or run "postern tracker-key generate --replace".
}

## To a key's owner

subject-key-expiry = Your key at { $tracker } expires soon
key-expiry = This key of yours, or a subkey that it needs, expires on { $day }. After that, { $tracker } cannot use it as it does now:
key-expiry-remedy = { $kind ->
    [smime] Get a new certificate, and send it to { $address } as a file, in a mail that you sign with the old one.
   *[openpgp] Prolong the key or make a new one, and send it to { $address } as a file, in a mail that you sign with the old one.
}
key-expiry-remedy-unapproved = Prolong or replace it, and give the result to an admin of { $tracker }.
key-expiry-upload = You can also upload it here:

## On the pages

page-our-keys = Our keys
page-our-keys-text = With these you can encrypt your mail to us, and check our signatures.
page-download-key = Download
page-key-ends = valid until { $day }
page-key-lasts = does not expire
page-key-vouched = The approved key <code>{ $fingerprint }</code> has vouched for it in a signed mail.
page-key-vouched-once = The key <code>{ $fingerprint }</code> has vouched for it, but is no longer approved.

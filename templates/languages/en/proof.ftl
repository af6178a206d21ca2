# Why a proof of the sender earned no trust. A message that starts in lower case continues another.

## What would help a refused mail

signature-earned-nothing = Your signature earned no trust: { $fault }.
token-earned-nothing = The token in the address earned no trust: { $fault }.
domain-earned-nothing = Your domain's proof did not count: { $fault }.
subject-not-signed = The subject is not signed: put the command in the signed text, on a line such as "/set status=resolved".
partly-signed = Only a part of the mail is signed: sign all of it.
prove-by-key = Sign the mail with an OpenPGP key or an S/MIME certificate that an admin has approved, with commands on a "/set" line of the signed text.
     .customer = Sign the mail with a key that we have approved.
prove-by-key-or-domain = Sign the mail with an OpenPGP key or an S/MIME certificate that an admin has approved, with commands on a "/set" line of the signed text, or send it through your domain's own servers.
     .customer = Send it through your own mail provider, or sign it with a key that we have approved.
prove-by-any-way = Sign the mail with an OpenPGP key or an S/MIME certificate that an admin has approved, with commands on a "/set" line of the signed text, or send it through your domain's own servers, or reply to a notification about the item.
     .customer = Reply to one of our mails about your request, or send it through your own mail provider.

## Signatures

# A warning to staff, above a message.
signature-not-trusted = Signature not trusted: { $fault }.
signature-unreadable = the signature cannot be read
signature-not-on-text = the signature is not a signature on a text
signature-key-unknown = the key { $id } is unknown: it is not registered to this sender
signature-key-revoked = the key { $fingerprint } is revoked
signature-key-unfit = the key { $fingerprint } { $fault }
signature-in-future = the signature is dated in the future ({ $made })
signature-expired = the signature has expired
signature-critical = the signature has a critical notation or subpacket that is not supported
signature-too-old = the signature is too old: it was made { $made }, and counts for { $days ->
        [one] { $days } day
       *[other] { $days } days
    }
signature-for-other-recipients = the signature names its intended recipients, and did not come encrypted to the tracker as one of them
signature-mismatch = the signature does not match: the mail was altered after it was signed
signature-weak = the signature is weak ({ $algorithms })
signature-unsupported = the signature is of an unsupported kind (version { $version })
signature-key-pending = the key { $fingerprint } is pending: an admin has not approved it
signature-replayed = the signature has been used before: this is a replay. To send one text to several issues, put each issue's number in the signed text
signature-forgotten = the signature is too old to tell whether it has been used before
signature-on-mime-part = the signed text starts with MIME headers, and so could be a part of another mail: put a sentence first
signature-repeated-label = the mail has two Content-Type or Content-Transfer-Encoding headers in one part
signature-other-text = the signed bytes do not read as the mail's unsigned charset and headers say: sign in UTF-8, or use PGP/MIME
signature-other-files = the signed bytes hold other files than the mail's unsigned headers say
signature-other-commands = it depends on the unsigned subject whether a command in the signed text is your own
signature-partial = the signature covers only a part of the mail, and anyone could have added the rest
signature-outside-ciphertext = it stands outside the ciphertext: sign first, then encrypt
signature-lost = the signed mail has lost its signature part on the way
signature-inside-html = the signed text stands inside HTML: send plain text, or use PGP/MIME
signature-bad-armour = the armour around the signed text is damaged, or has a header other than Hash and Charset
signature-other-author = the signed headers name another author
signature-other-addressee = the signed headers address the mail to someone else

## Reply tokens

token-other-item = it is for another item than the mail names
token-ended = it has ended, or is someone else's: reply to our latest mail about the item, from your own address

## The sender's domain

domain-forwarded = the envelope sender is a forwarder's or another mailbox's, and not the author's
domain-several-authors = the mail does not have exactly one From header with one author
domain-repeated-header = the mail has several { $header } headers
dkim-weak = DKIM counts for nothing, as { $weakness }
dkim-testing = its key has t=y, which marks it as a test
dkim-length-limit = it has l=, so text can be added
dkim-few-headers = it does not cover Subject and From
dkim-sha1 = it uses SHA-1
domain-dns-failure = a DNS failure left it unchecked, so send the mail again
domain-malformed-headers = the headers are malformed, so the relay may have checked others than we read
domain-signature-missing = the mail has no such signature
domain-unsigned-labels = the signature leaves out Content-Type or Content-Transfer-Encoding, and the mail reads otherwise without them. Your mail admin can add both to the signed headers
domain-unsigned-space = the mail reads otherwise without the white space that the signature leaves open
domain-odd-bytes = a signed header has control characters, or is not UTF-8
domain-other-from = the signed From names someone else
domain-not-addressed = no signed To or Cc names the address that the mail came to
domain-unsigned-thread = the item is found by In-Reply-To or References, which are not signed
domain-unsigned-note = only a header that is not signed makes it a note
domain-replayed = another form of this mail has acted before: this is a replay
domain-form = it comes from a form, which anyone can fill in
domain-other-author = the author is not the one in the outer From header

## Encryption

encrypted-too-large = Decrypted, it is past the limit of { $bytes } bytes.
encrypted-damaged = The OpenPGP message in it is damaged. Send it again.
encrypted-no-key = This tracker has no OpenPGP key; send the mail unencrypted.
encrypted-only-signed = It is signed in binary form, and not encrypted. Sign it with PGP/MIME or gpg --clearsign.
encrypted-to-other-key = Encrypt it to the key { $fingerprint }.
encrypted-badly = It is encrypted to the right key, but it is damaged, or its cipher is not AES. Encrypt it again with AES (gpg --cipher-algo AES256).
encrypted-perhaps-badly = { $advice } If you did, it is damaged, or its cipher is not AES. Encrypt it again with AES (gpg --cipher-algo AES256).
encrypted-too-many = The limit is { $most } encrypted files and blocks.
encrypted-came-before = The same ciphertext has come in another mail. Encrypt it again.
encrypted-by-another = It names another author than From does, or another user has signed it.
encrypted-passed-on = It is quoted, or stands inside a file. Attach it by itself, or put it in your own text.

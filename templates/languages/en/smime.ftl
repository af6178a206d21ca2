# S/MIME. A message that starts in lower case continues another. An "authority" is a certificate authority.

## What is wrong with a certificate. These follow "the certificate 1234ABCD", or "it"

certificate-is-revoked = is revoked
certificate-on-list = is revoked by its authority
certificate-has-expired = has expired on { $day }
certificate-not-yet-valid = is not valid before { $day }
certificate-is-weak = is weak ({ $cause })
certificate-other-algorithm = has a key that is not supported ({ $algorithm })
certificate-critical = has a critical extension that is not supported ({ $extension })
certificate-not-for-mail = is not for mail protection
certificate-cannot-sign = is not for signing
certificate-cannot-encrypt = is not for encryption
certificate-no-authority = may not issue certificates
certificate-path-too-long = allows fewer authorities below it
certificate-other-names = may not vouch for these names
certificate-unvouched = is no longer vouched for: { $doubt }

## Why an S/MIME signature earned no trust

smime-certificate-unfit = the certificate { $fingerprint } { $fault }
smime-no-certificate = the signature comes without its certificate ({ $id }), which is not registered to this sender
smime-other-algorithm = the signature's algorithm is not supported ({ $algorithm })
smime-undated = the signature has no signing time, and no Date header is signed, so it may be of any age
signature-unvouched = no admin has approved the certificate { $fingerprint }, and { $doubt }

## Why no authority vouches for a certificate. "It" is the certificate

smime-no-authority = it is not issued by an authority that this tracker trusts
smime-other-purpose = it does not name mail protection as its purpose
smime-other-address = it does not name the sender's address
smime-authority-unfit = the certificate of its authority "{ $name }" { $fault }
smime-list-stale = the tracker's revocation list for its authority "{ $name }" is out of date since { $day }
smime-list-unverified = the tracker has no full revocation list for its authority "{ $name }" whose signature is good

## Certificates that are entered or uploaded

smime-this-certificate = the certificate { $fault }
smime-none-in-file = the file holds no certificate that can be read
smime-how-to-export = Export the certificate without its private key, as a .cer, .pem or .p7b file.

## Encryption

smime-no-key = It is encrypted with S/MIME, and this tracker has no certificate. Send it unencrypted.
smime-undecryptable = Encrypt it again, with S/MIME and AES, to this tracker's current certificate.
smime-not-whole = S/MIME is decrypted only if it is the whole mail. Encrypt it again, and send it with nothing around it.

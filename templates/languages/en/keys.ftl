# Users' keys. A message that starts in lower case continues another, such as "Not valid:".

## What is wrong with a key. These follow "the key 1234ABCD"

key-is-revoked = is revoked
key-has-expired = has expired
key-is-weak = is weak ({ $cause })
key-cannot-sign = cannot sign ({ $cause })

## Why a key is not taken

key-unusable = the key cannot be used: { $fault }
key-other-version = it is of version { $version }, and only versions 4 and 6 are supported
key-other-algorithm = its algorithm is not supported ({ $cause })
key-damaged = it is damaged ({ $cause })
key-too-long = its numbers are too long: RSA may have 8192 bits
key-too-many-signatures = it has more than { $most } self-signatures
key-bad-self-signature = its self-signature cannot be verified ({ $cause })
key-no-user-id = it has no self-signed user ID
key-kinds-that-work = Keys from "gpg --quick-generate-key NAME future-default" work.
key-no-encryption-subkey = it has no subkey for encryption
key-cannot-unlock = it cannot be unlocked ({ $cause })
key-for-anonymous = anonymous cannot have a key
key-several-in-file = the file holds { $count } keys
key-export-one = Export the one that is meant.
key-private = the file holds a private key
key-give-public = Give the public one: gpg --export --armor.
key-none-in-file = the file holds no usable OpenPGP public key or S/MIME certificate
key-how-to-export = Export a key with gpg --export --armor, or a certificate as a .cer or .pem file.
key-with-fingerprint = a key with the fingerprint "{ $fingerprint }"
key-of-several = this key stands under { $users }
key-name-user = Name one with --user.
key-revoked = this key is revoked
key-add-new = Add a new key.
key-cannot-encrypt = nothing can be encrypted to this key ({ $cause }). Without another, { $username } gets only notices of confidential items
key-revoked-twin = the revoked certificate { $fingerprint } has the same private key. Whoever holds that can sign as { $username }
key-names-no-address = this certificate names no address of { $username }
key-earns-nothing = signatures by this key earn nothing: it { $fault }
key-shared = this key also stands under { $holders }. Whoever holds it can sign as { $username }, and read the encrypted mail to { $username }
key-too-large = A key has at most { $kibibytes } KiB. Export it with --export-options export-minimal.
keys-waiting = { $count } of your keys wait for approval
key-remove-one = Remove one first.
key-not-yours = you have no key "{ $fingerprint }"
key-stays-on-record = a revoked key stays on record, so that it cannot come back

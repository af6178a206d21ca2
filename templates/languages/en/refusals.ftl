# What is wrong with a mail or a change, and what would help. A message that starts in lower case continues a reason.

## A sender who is no user

stranger-unknown = The address { $address } is unknown here: { $ways }.
stranger-use-registered = write from the address that you are registered with
stranger-register-by-mail = register by a mail that goes through your domain's own servers
stranger-register-at = register at { $url }
stranger-register-on-pages = register on the tracker's web pages
stranger-ask-admin = ask the tracker's admin to register you

## Permissions

refused-for-one-item = That is for { $item }. No item was changed.
counts-as-note = It counts as an internal note, as { $doubt }; a reply to a notification would not.

## Limits on a mail

limit-bytes = The limit is { $most } bytes.
limit-hops = The limit is { $most } Received lines.
limit-of-headerBytes = The limit is { $most } bytes of headers.
limit-of-depth = The limit is { $most } levels of MIME parts.
limit-of-parts = The limit is { $most } MIME parts.

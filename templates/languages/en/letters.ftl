# Mail to a customer. It has no commands and no names from the configuration. $reference is the request's number.

# The name in From. $desk is the tracker's or the address's name.
letter-from = { $author } (via { $desk })

letter-greeting = Hello,
letter-received =
    Hello,

    Thank you for your message. We have it as request { $reference }, and will get back to you.
letter-follow = You can follow your request here:
letter-reply = To add something, just reply to this mail.
letter-name-it = Please name request { $reference } when you ask about it.
letter-reference = Request { $reference }

letter-passed-on = Your mail has been passed on to us, and is now request { $reference }. You wrote:
letter-opened-for-you = We have opened request { $reference } for you.
letter-joined = You now get the mail about request { $reference }.
letter-news = There is news on request { $reference }.
letter-subject = Subject: { $subject }
letter-began-with = { $author } wrote first:
letter-file = Attached: { $name }
# A link follows.
letter-large-file = { $name } is too large for a mail. You can download it here:
letter-lost-file = { $name } is too large for a mail, and is not attached.

## Changes. $name and $status are names from the configuration, and $label is what the reader calls them

letter-status = { $state ->
    [closed] We have closed your request.
   *[open] { $status ->
        [waiting] We are waiting for your answer.
       *[other] The status of your request is now: { $label }.
    }
}
letter-set = { $name ->
    [title] The subject is now: { $value }
    [assignedto] { $value } is now looking after your request.
    [superseder] We continue with this in request { $value }.
   *[other] The { $label } is now: { $value }
}
letter-cleared = We have removed this detail: { $label }.
letter-added = { $name ->
    [nosy] Mail about this request now also goes to { $values }.
   *[other] Added to { $label }: { $values }.
}
letter-removed = { $name ->
    [nosy] Mail about this request no longer goes to { $values }.
   *[other] Removed from { $label }: { $values }.
}

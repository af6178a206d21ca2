# What a sender is told when their mail or form did less than they may expect. A mail's remarks never quote it.

remark-subject-left-out = A command in the subject was left out, as it may be copied from the mail that you answer or forward. To apply it, put it on a "/set" line.
      .customer = A part of the subject in square brackets had no effect.
remark-text-left-out = A line with "/set", "/answer", "/for", "/merge" or "/move" was left out, as it may be part of a quotation. To apply it, make it the first line of a mail.
      .customer = A line that starts with a slash had no effect, as it may be part of a quotation.
remark-struck-out = A line with "/set", "/answer", "/for", "/merge" or "/move" is struck out, at least in part. It was not applied, and is not in the message.
      .customer = A line that starts with a slash is struck out, so we have left it out.
remark-astray-left-out = Its commands were left out, as they may be meant for another item.
remark-how-to-redirect = Check the number, and send it again as a reply to a notification about the right item.
remark-how-to-publish = To publish it, send it again as a reply to a notification that is not about a note.
remark-token-ended = Others have now seen your secret reply address, so that address has ended. To go on with the item, reply to the remark that is mailed to you.
remark-stray-command = A line looks like a command, but is none. A command starts its line, as in "/set status=resolved" or "/note". If it is text, indent it by four spaces.
remark-withheld = Your mail quotes someone else's, which customers are not shown. If they are to read it, paste its words into a reply.
remark-how-to-delegate = To add them, reply with "/set nosy=+ADDRESS". A forward with the line "/for" opens the item in their name.
remark-own-words-kept = The item begins with the mail that you quote, and your own words are an internal note. To send them to the customer, reply to a notification.
remark-only-left = You have left the item. Your text and files were left out, as you may not add to it.
      .customer = You will get no more mail about this request. Your text and files were left out.
remark-stays-encrypted = An encrypted file or block was not decrypted, so it cannot be read here.
remark-nobody-added = To and Cc added nobody to the item.
# $doubt is one of the messages doubt-*.
remark-kept-as-note = The message was kept as an internal note, as { $doubt }.
remark-forward-alone = The item is yours. Nobody else will hear of it, not even the sender of the mail that you forwarded.
     .customer = This request is in your name. The sender of the mail that you forwarded will not hear of it.
remark-forward-unanswered = The item is yours. No answer will reach the sender of the mail that you forwarded.
remark-reaches-nobody = Your message is filed, but it reaches nobody who waits for it: they are not on nosy, or cannot be mailed. To reach someone, add them to nosy and send it again.
      .customer = We have your message, but the person who opened this request does not get it by mail.
remark-cannot-see = Someone whom you added may not see this item, and gets no mail about it.
      .customer = Someone whom you added cannot see this request, and gets no mail about it.
remark-nosy-full = This item has { $most } followers, which is the limit. Whoever would have joined by this change does not follow it.
      .customer = { $most } people get mail about this request already, and no more can be added.
remark-large-file-linked = A file is too large to be mailed, so the customer gets a link to it, which lasts { $days } days.
remark-large-file-lost = A file is too large to be mailed, and the customer cannot be sent a link to it, because web.public_url is not set.
remark-only-linked = The items are linked and not merged, as different people may read them.
remark-linked-by-token = The items are linked and not merged, as a reply token is for one item only. Merge them on the pages.
remark-note-unasked = The message has a line "/note", so it is an internal note.
remark-added = You have added { $people }.
remark-not-sent-yet = { $remark } Nothing is sent yet. To go on, submit the form again.
remark-that-is = { $remark } That is { $names }.

# What classes, properties and their choices are called. A name without a label shows as it is.
# Staff type the names in commands and filters, so in English most of their labels are the names.

class-issue = issue
    .customer = request
class-support = support
    .customer = request
class-security = security
    .customer = security report

label-title = title
    .customer = subject
label-nosy = nosy
    .customer = people
label-creator = creator
    .customer = opened by
label-status = status
label-priority = priority
label-assignedto = assigned to
    .customer = handled by
label-keyword = keyword
    .customer = keywords
label-superseder = superseder
    .customer = continued in
label-messages = messages
label-files = files

label-status-new = new
label-status-open = open
label-status-waiting = waiting for the customer
    .customer = waiting for your answer
label-status-closed = closed
label-status-unread = unread
    .customer = new
label-status-chatting = chatting
    .customer = open
label-status-deferred = deferred
    .customer = put aside
label-status-need-eg = need-eg
    .customer = waiting for an example
label-status-in-progress = in-progress
    .customer = in progress
label-status-testing = testing
    .customer = being tested
label-status-done-cbb = done-cbb
    .customer = done for now
label-status-resolved = resolved

label-priority-low = low
label-priority-normal = normal
label-priority-high = high
label-priority-urgent = urgent
label-priority-critical = critical
label-priority-bug = bug
    .customer = fault
label-priority-feature = feature
    .customer = new feature
label-priority-wish = wish

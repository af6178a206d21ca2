stranger-unknown = L’adresse { $address } est inconnue ici : { $ways }.
stranger-use-registered = écrivez depuis l’adresse de votre compte
stranger-register-by-mail = inscrivez-vous par un courriel qui passe par les serveurs de votre domaine
stranger-register-at = inscrivez-vous sur { $url }
stranger-register-on-pages = inscrivez-vous sur le site
stranger-ask-admin = demandez à l’administrateur de vous inscrire

refused-for-one-item = Cela concerne le ticket { $item }. Aucun ticket n’a été modifié.
counts-as-note = Ce message est traité comme une note interne, car { $doubt } ; une réponse à une notification ne le serait pas.

limit-bytes = La limite est de { $most } octets.
limit-hops = La limite est de { $most } lignes Received.
limit-of-headerBytes = La limite est de { $most } octets d’en-têtes.
limit-of-depth = La limite est de { $most } niveaux de parties MIME.
limit-of-parts = La limite est de { $most } parties MIME.

permission-on-class = { $permission } sur { $class }
    .customer = { $label }
permission-on-property = { $permission } sur { $class } ({ $property })
    .customer = { $label }
lacks-permission = { $who } n’a pas la permission { $wanted }.
    .customer = Seule notre équipe peut modifier ceci : { $wanted }.
the-sender = L’expéditeur
lacks-trust = La permission { $wanted } exige le niveau de confiance { $needs }, et seul le niveau { $trust } est établi.
    .customer = Pour cela, nous devons nous assurer que cela vient bien de vous.
lacks-on-everything = { $username } n’a pas la permission { $permission } sur tout
    .customer = seul un administrateur peut le faire
lacks-on-everything-at = { $username } n’a pas la permission { $permission } sur tout au niveau de confiance { $trust }
needs-trust = Il faut pour cela le niveau de confiance { $needs }.
token-adds-no-reader = Cela montrerait le ticket à une nouvelle personne, ce qu’un jeton de réponse ne permet jamais : un courriel peut être transféré.
    .customer = Une nouvelle personne aurait alors accès à votre demande. Pour cela, nous devons nous assurer que le message vient bien de vous.
account-needs-trust = Il lui faut le niveau de confiance { $needs }, et il n’a que le niveau { $trust }.
    .customer = Nous ne pouvons pas vérifier qu’il vient bien de vous.
account-changed-meanwhile = Votre compte a changé entre-temps. Reconnectez-vous.
may-not-open = { $username } n’a pas le droit d’ouvrir un ticket de la classe { $class }.
    .customer = Vous ne pouvez pas ouvrir de nouvelle demande ici.

value-for = "{ $text }" pour { $name }
in-quotes = "{ $text }"
did-you-mean = Vouliez-vous dire "{ $meant }" ?
settable-properties = Propriétés modifiables de la classe { $class } : { $known }.
bad-default = Valeur par défaut : { $refusal }
write-date = Pour { $name }, utilisez la forme AAAA-MM-JJ.
write-date-or-time = Pour { $name }, utilisez la forme AAAA-MM-JJ, au besoin avec l’heure, comme 2027-03-01T14:30, ou un délai à partir de maintenant, comme +2d ou +4h.
valid-values = Valeurs possibles pour { $name } : { $values }.
write-number = Pour { $name }, écrivez un nombre, comme 2.5 (avec un point).
write-boolean = Pour { $name }, écrivez yes ou no.
value-too-long = Pour { $name }, la limite est de { $most } caractères.
too-many-values = Pour { $name }, la limite est de { $most } valeurs.
write-list = Écrivez { $name }=+un,-autre.
the-property = la propriété "{ $name }"
title-empty = Le titre ne peut pas être vide.
    .customer = L’objet ne peut pas être vide.
person-not-added = Impossible d’ajouter "{ $text }". Vérifiez l’orthographe. Si vous n’avez pas le droit d’ajouter de nouvelles personnes, indiquez l’adresse de quelqu’un qui nous a déjà écrit.
write-user = Pour { $name }, écrivez le nom ou l’adresse d’un utilisateur inscrit, ou "me".
only-assignable = Seul un utilisateur ayant la permission { $permission } sur { $class } peut figurer dans assignedto.
not-assignable = rien ne peut être attribué à "{ $name }"
write-item = Pour { $name }, indiquez un autre ticket auquel vous avez accès, comme { $class }12.
name-living-customer = Indiquez un utilisateur qui n’est pas désactivé, ou une adresse dont une personne lit les courriels.
not-opened-for = aucun ticket ne peut être ouvert pour "{ $customer }"
no-class = La classe { $class } n’existe pas.
the-classes = Classes possibles : { $classes }.
the-class = la classe "{ $name }"

limit-commands = La limite est de { $commands } commandes, et de { $characters } caractères par ligne.
write-commands = Écrivez les commandes sous la forme propriété=valeur, comme status=resolved; priority=bug.
the-command = la commande "{ $command }"
property-or-title = Vouliez-vous dire "{ $meant }" ? Si cela fait partie du titre, mettez-le entre parenthèses.
one-move-only = Un ticket ne peut être déplacé que vers un seul endroit. N’écrivez qu’une ligne "/move".
one-merge-only = Un ticket ne peut être fusionné que dans un seul autre. N’écrivez qu’une ligne "/merge".
the-for-line = la ligne "/for"
for-not-theirs = Rien ne garantit que le courriel cité est celui du client, qui recevrait alors les propos de quelqu’un d’autre. Ne transférez que son propre courriel, avec "/for NAME <ADDRESS>", ou écrivez-en un nouveau avec cette ligne, sans rien citer.
for-one-person = Un ticket est ouvert pour une seule personne. Ajoutez les autres avec "/set nosy=+ADDRESS".
for-names-item = Elle ouvre un nouveau ticket : le courriel ne doit donc en désigner aucun. Pour ajouter quelqu’un à un ticket, écrivez "/set nosy=+ADDRESS".
for-no-start = Rien n’indique où commence le courriel transféré. Transférez-le en pièce jointe.
for-no-sender = Aucun courriel transféré n’indique l’adresse de son expéditeur. Écrivez "/for ADDRESS".
for-no-reply = Personne ne lit les courriels de cette adresse. Écrivez "/for ADDRESS".
answers-for-staff = Seule l’équipe chargée d’un ticket peut utiliser les réponses types.
    .customer = Seule notre équipe peut utiliser les réponses types.
answers-too-many = Un message accepte au plus { $most } réponses types.
answer-empty = Elle est vide pour ce ticket.
the-answer = la réponse type "{ $name }"
answers-none = Cet outil de suivi n’en a aucune. Si la ligne est du texte, faites-la précéder de quatre espaces.
answers-known = Réponses types disponibles : { $names }.
the-answer-line = la ligne "/answer"
answer-beside-forward = Ce que vous écrivez au-dessus d’un courriel transféré est une note, que le client ne recevrait pas. Ouvrez d’abord le ticket, puis répondez.
stray-line-confirm = La ligne "{ $line }" ressemble à une commande, mais n’en est pas une. Corrigez-la, ou confirmez qu’il s’agit de texte.
stray-line-indent = La ligne "{ $line }" ressemble à une commande, mais n’en est pas une. Corrigez-la, ou faites-la précéder de quatre espaces.
move-line-inert = La ligne "{ $line }" serait envoyée telle quelle et ne déplacerait rien. Utilisez "postern issue move", ou POST /items/ID/move dans l’API. Si la ligne est du texte, faites-la précéder de quatre espaces.
files-too-many = { $count ->
    [one] Un message accepte au plus { $count } fichier, dans la limite de { $size }.
   *[other] Un message accepte au plus { $count } fichiers, dans la limite de { $size } au total.
}
answer-line-inert = La ligne "{ $line }" serait envoyée telle quelle. Indiquez une réponse type avec --answer, ou dans le champ "answer" de l’API. Si la ligne est du texte, faites-la précéder de quatre espaces.

doubt-mistyped = l’une de ses lignes ressemble à une commande mal saisie
doubt-mailbox = la boîte aux lettres ne l’a envoyé à aucun client de ce ticket
doubt-colleagues = il n’a été envoyé qu’à des collègues et répond à un courriel inconnu de l’outil de suivi
doubt-outsiders = il a été envoyé à des personnes qui n’ont pas accès à ce ticket et ne répond à aucun courriel de celui-ci
doubt-unknown-parent = il répond à un courriel inconnu de l’outil de suivi, qui pourrait être une note
doubt-encrypted = il est arrivé chiffré, alors que tout le monde peut lire ce ticket
doubt-private-parent = il répond à un courriel privé, alors que tout le monde peut lire ce ticket
doubt-private-address = il a été envoyé à { $address }, alors que tout le monde peut lire ce ticket
doubt-astray = il désigne le ticket { $item }, mais semble en concerner un autre
    .customer = son objet désigne une demande, mais il semble en concerner une autre
how-to-add = Pour compléter le ticket { $item }, répondez à un courriel qui le concerne, ou écrivez-en un nouveau ayant pour objet [{ $item }].
    .customer = Pour compléter une demande, répondez à l’un de nos courriels à son sujet. Pour toute autre question, écrivez un nouveau courriel.

a-merge = une fusion dans { $item }
merge-needs-item = Seul un ticket existant peut être fusionné. Répondez à un courriel qui le concerne.
same-item = Il s’agit du même ticket.
merge-too-many = À eux deux, ils dépassent la limite de { $most } valeurs pour { $property }. Utilisez plutôt superseder.
as-an-item = "{ $text }" comme ticket
write-designator = Utilisez la forme { $class }12.
as-other-item = { $item } comme second ticket
not-linked = Le ticket { $item } n’est pas lié à { $other }.
a-move = un déplacement vers "{ $target }"
move-needs-item = Seul un ticket existant peut être déplacé. Répondez à un courriel qui le concerne.
move-or-merge = Fusionnez le ticket ou déplacez-le, mais pas les deux à la fois.
move-targets = Indiquez une classe ou l’une de nos adresses : { $targets }.
move-already-there = Le ticket { $item } s’y trouve déjà.
move-shows-more = Ce déplacement vous montrerait des parties du ticket auxquelles vous n’avez pas accès. Adressez-vous à quelqu’un qui les voit.
move-unconfirmed = Rien n’a été modifié, car davantage de personnes pourraient lire le ticket { $item } après ce déplacement. { $how }
move-confirm-by-line = Pour continuer, renvoyez votre message avec la ligne "/move { $target } confirm".
move-new-readers = Nouveaux lecteurs : { $readers }.
move-includes = Cela comprend { $parts }.
move-includes-history = les échanges cités dans ses courriels
move-includes-encrypted = ce qui est arrivé chiffré
move-new-note-readers = Les notes restent des notes, mais auront de nouveaux lecteurs : { $readers }.
move-cuts-off = Après le déplacement, le ticket et ses notifications ne seront plus accessibles à { $people }. Aucun avis ne sera envoyé.
move-hides = Vous n’aurez pas accès au ticket à son nouvel emplacement.
move-drops = Le nouvel emplacement ne reprend pas ces valeurs : { $properties }. L’historique les conserve.
someone-named = une personne désignée dans le ticket
group-visitors = les visiteurs
group-everyone = toute personne qui s’inscrit
group-role = le rôle { $role }
group-two-roles = { $one } avec { $another }

form-under-way = Ce formulaire a déjà été envoyé, et son traitement est en cours. Revenez dans un instant.
changed-meanwhile = Rien n’a été modifié, car il y a eu du nouveau pendant que votre page était ouverte. { $news } Prenez-en connaissance, puis renvoyez le formulaire.
meanwhile-linked = Un lien a été créé avec { $items }.
meanwhile-more-linked = D’autres tickets y ont été liés.
    .customer = D’autres demandes y ont été liées.
meanwhile-merged = Le ticket { $item } a été fusionné dans { $other }.
meanwhile-moved = Le ticket { $item } a été déplacé ou fusionné, et s’appelle désormais { $other }.
meanwhile-on = Sur { $item } : { $events }.
meanwhile-wrote = message écrit par { $people }
meanwhile-set = champ { $property } passé à « { $value } »
meanwhile-cleared = champ { $property } vidé
upload-gone = Le fichier « { $name } » n’est plus conservé. Décochez-le, puis sélectionnez-le de nouveau.
file-link-expired = Ce lien a expiré, ou son fichier n’existe plus. Répondez au courriel pour redemander le fichier.

journal-merged = fusion avec { $item }
journal-linked = ajout d’un lien avec { $item }
journal-unlinked = retrait du lien avec { $item }
journal-moved = déplacement depuis { $from }
journal-moved-to = déplacement depuis { $from } vers { $to }
journal-retired = retrait du ticket
    .customer = retrait de la demande
journal-restored = rétablissement du ticket
    .customer = rétablissement de la demande
journal-deleted = suppression du ticket
    .customer = suppression de la demande
journal-spam = classement comme indésirable
journal-no-spam = annulation du classement comme indésirable
journal-erased = effacement des données d’une personne
journal-redacted-text = caviardage d’un texte
    .customer = retrait d’un passage
journal-redacted-message = caviardage d’un message
    .customer = retrait d’un message
journal-deleted-file = suppression du fichier { $file }

mail-with-id = un courriel ayant l’identifiant « { $id } »
mail-withheld = Vous pouvez le libérer ou l’écarter. Il peut être lu par { $readers }.
mail-text = le texte du courriel { $id }
mail-too-large-to-keep = Il était trop volumineux pour être conservé.
mail-pruned = Elles ont été purgées au terme de limits.raw_days.
mail-raw-bytes = les données brutes du courriel { $id }
mail-removed = Un modérateur les a retirées.
mail-has-outcome = le courriel { $id } a pour résultat "{ $outcome }"
mail-not-retriable = Seul un courriel retenu, refusé ou ignoré peut être traité de nouveau.
mail-ask-readers = Pour en savoir plus, adressez-vous à { $readers }.
release-removed = Ce courriel a été retiré et ne peut donc pas être libéré.
release-refused = Le courriel ne peut toujours pas être enregistré. { $refusal }
release-held = Le courriel est de nouveau retenu, en raison d’une erreur de notre côté.
outbox-row-unsent = une ligne { $id } non envoyée dans la file d’envoi
outbox-row-waiting = une ligne { $id } en attente ou en échec dans la file d’envoi

mail-not-discardable = Seul un courriel retenu, refusé ou ignoré peut être écarté.
just-merged = un ticket vient d’être fusionné
try-again = Réessayez.
removal-outrun = De nouveaux courriels ne cessent de réintroduire ce contenu. Ce qui était déjà arrivé a été retiré.
erase-self = nul ne peut effacer son propre compte
erase-self-advice = Adressez-vous à un autre administrateur.
erase-built-in = le compte { $username } ne peut pas être effacé
erase-outrun = Quelque chose ne cesse d’ajouter cette personne à des tickets.
erase-gone = l’utilisateur { $username }
text-to-remove = le texte à retirer
text-to-remove-length = Il doit compter de { $least } à { $most } caractères. Au-delà, retirez le message entier.
text-absent = ce texte ne figure pas dans ce que vous pouvez voir du ticket { $item }
the-message-of = le message « { $message } » du ticket { $item }
message-removed-already = ce message est déjà retiré
may-still-be-in = Rien n’a été modifié. Ce contenu peut subsister ici : { $places }.
kept-place = { $kind ->
    [file] { $id }
    [item] ticket { $id }
    [values] valeurs { $id }
    [message] message { $id }
    [change] modification { $id }
    [raw-mail] courriel brut { $id }
    [held-mail] courriel retenu { $id }
   *[log-row] ligne de journal { $id }
} ({ $about }) : { $why }
text-not-searched = La recherche a échoué dans un texte : { $cause }.
not-spam = le ticket { $item } n’est pas classé comme indésirable

kept-binary = la recherche de mots est impossible dans une image, un PDF ou des données compressées
kept-encrypted = le contenu est chiffré, ce qui empêche la recherche
kept-too-complex = le contenu a trop de parties pour permettre la recherche
kept-too-large = le contenu est trop volumineux pour permettre la recherche
kept-too-heavy = la recherche y prend trop de temps ou de mémoire
place-by-and-when = de { $who }, { $time } UTC
place-when = { $time } UTC
kept-same-file = un autre message a apporté le même fichier
kept-long-message = seuls les { $most } premiers caractères d’un message sont recherchés dans les citations
place-other-messages = ses autres messages
kept-had-address = l’adresse de cette personne y figurait, et peut-être aussi son nom ou ses propos ; à relire
kept-other-sender = { $owner } en est l’expéditeur et avait alors cette adresse
kept-only-title = ce courriel ne reprend qu’un titre ou un nom, et attend encore une décision
kept-no-reply = ce courriel a le même contenu, mais ne répond pas à ce ticket ; "mail discard" le supprime
kept-same-lines = son auteur a écrit certaines des mêmes lignes

patch-in-message = un correctif dans ce message
patch-in-item = un correctif dans { $item }
series-lacks-patch = il manque à la série le correctif { $missing } sur { $total }
series-too-large = la série dépasse { $mebibytes } Mio
series-one-by-one = Téléchargez un par un les correctifs disponibles.

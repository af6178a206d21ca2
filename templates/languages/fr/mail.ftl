sign-off-guide = Pour recevoir le mode d’emploi, envoyez à { $address } un courriel vide ayant pour objet "aide".
mail-reference = Référence : { $id }

acknowledgement = Votre courriel a ouvert le ticket { $item }.
acknowledgement-for = Votre courriel a ouvert le ticket { $item } pour { $customer }.
acknowledgement-follow = Vous pouvez le suivre ici :
acknowledgement-reply = Pour le compléter, répondez à ce courriel en gardant [{ $item }] dans l’objet.
acknowledgement-name-it = Merci de mentionner { $item } dans toute question à son sujet.

notification-passed-on-yours = { $delegate } nous a transmis votre courriel, qui est devenu le ticket { $item }. Vous avez écrit :
notification-passed-on = { $delegate } a transmis ce courriel et ouvert le ticket { $item } pour { $customer }.
notification-opened = { $author } a ouvert le ticket { $item }.
notification-opened-for = { $author } a ouvert le ticket { $item } pour { $customer }.
notification-opened-for-you = { $author } a ouvert pour vous le ticket { $item }.
notification-opened-with = { $author } a ouvert le ticket { $item } par ce message :
notification-joined = { $author } vous associe au ticket { $item }.
notification-told = { $author } attire votre attention sur le ticket { $item }.
notification-updated = { $author } a mis à jour le ticket { $item }.
notification-file = Fichier : { $name } ({ $id }, { $bytes } octets)
notification-large-file = Fichier : { $name } ({ $id }, { $bytes } octets, trop volumineux pour être joint)
notification-note = Ceci est une note interne.
notification-reply = Répondez à ce courriel pour ajouter un message.
notification-reply-internal = Toute réponse à ce courriel reste interne.
notification-announced = Vous recevez les annonces de tickets nouveaux ou non attribués.
notification-take = Pour prendre celui-ci en charge, répondez "/set assignedto=me".
notification-take-signed = Pour prendre celui-ci en charge, répondez "/set assignedto=me" dans un courriel signé.
notification-successor = Vous recevez ce courriel parce que vous suivez le ticket qui remplace { $item }.
notification-told-why = Vous recevez ce courriel parce qu’une règle ({ $rule }) vous désigne, vous ou l’un de vos rôles.
notification-list = Cette liste reçoit une copie de tout ce qui est public.
notification-stop = Pour ne plus recevoir ces courriels, répondez par la ligne "/set nosy=-me".
rule-tells = Ce ticket est signalé à { $names }.

fact-subject = objet{ "\u00A0" }
fact-trust = Confiance{ "\u00A0" }
fact-linked = Tickets liés{ "\u00A0" }
fact-linked-items = { $items } (le courriel y fait référence ou y répond)
fact-at-trust = confiance : { $trust }
fact-signed = signé avec la clé { $fingerprint }
fact-none = (néant)

confidential-news = Il y a du nouveau sur le ticket { $item }.
    .customer = Il y a du nouveau concernant votre demande n° { $reference }.
confidential-read = Vous pouvez en prendre connaissance ici :
confidential-no-key = Ce contenu est confidentiel, et { $tracker } n’a ni clé OpenPGP ni certificat S/MIME à votre nom pour le chiffrer. Envoyez votre clé publique ou un courriel signé à { $address } et demandez à l’administrateur d’approuver votre clé.
    .customer = Ce contenu est confidentiel, et { $tracker } n’a aucune clé à votre nom pour le chiffrer. Envoyez votre clé publique à { $address } et demandez-nous de l’approuver.

last-notification = Rien n’indique encore que cette adresse souhaite recevoir les courriels envoyés par { $tracker }. Cette notification est donc la dernière de la journée. Pour les recevoir toutes, répondez à l’une d’elles ou connectez-vous une fois au site.
    .customer = Rien ne nous confirme encore que vous souhaitez recevoir à cette adresse les courriels envoyés par { $tracker }. Celui-ci est donc le dernier de la journée. Pour les recevoir tous, répondez à l’un d’eux.

subject-refusal = Votre courriel n’a pas été accepté
not-accepted = Votre courriel à { $address } n’a pas été accepté.
    .customer = Votre courriel à { $address } n’a pas été accepté. Son contenu ne nous est pas parvenu.
subject-left-out = Votre courriel a été enregistré, avec une remarque
    .customer = Une remarque sur votre courriel, que nous avons bien reçu

subject-undelivered = Votre message n’est pas arrivé
undelivered = Votre message sur le ticket { $item } n’est pas parvenu à :
undelivered-state = { $state ->
    [refused] refusé
    [bounced] retourné
   *[not-sent] non envoyé
}
undelivered-more = { $count ->
    [one] et { $count } autre
   *[other] et { $count } autres
}
undelivered-no-retry = Il n’y aura pas de nouvelle tentative automatique.
undelivered-waits = Le ticket { $item } attend donc toujours une réponse.

help-words = aide
help-fillers = aide aidez moi bonjour bonsoir salut madame monsieur s il vous te plaît plait svp stp merci beaucoup d avance de votre cordialement bien salutations commandes guide mode emploi

subject-help = Comment utiliser { $tracker } par courriel
    .customer = Comment contacter { $tracker } par courriel
help-this-is = Vous êtes en contact avec { $tracker }, un outil de suivi de tickets. Écrivez à { $address }.
    .customer = Vous êtes en contact avec { $tracker }. Vous pouvez nous écrire à { $address }.
help-not-filed = Votre courriel disait seulement « aide » et n’a donc pas été enregistré. Si vous rencontrez un problème, écrivez de nouveau en le décrivant.
    .customer = Comme votre courriel disait seulement « aide », nous n’avons pas ouvert de demande. Si vous rencontrez un problème, merci de nous le décrire dans un nouveau courriel.
help-open = Pour ouvrir un ticket, envoyez un courriel. Son objet devient le titre, et ses pièces jointes sont conservées.
    .customer = Pour faire une demande, envoyez-nous un courriel dont l’objet indique de quoi il s’agit. Vous pouvez y joindre des fichiers et des images.
help-reply = Pour la compléter par la suite, répondez à l’un de nos courriels à son sujet.
help-subject = Objet{ "\u00A0" }
help-example-title = L’imprimante est en feu
help-example-reply = Encore de la fumée
help-example-class = Besoin d’une licence
help-add = Pour compléter un ticket, répondez à un courriel qui le concerne, ou mentionnez-le dans l’objet.
help-stop = Pour ne plus recevoir les courriels d’un ticket, répondez par la ligne "/set nosy=-me".
help-set = Pour définir des propriétés, indiquez-les dans l’objet, ou commencez une ligne par "/set".
help-set-line = Ou bien, sur une ligne de votre texte : "/set status={ $status }; title=Fumée"
help-properties = Propriétés de la classe { $class } :
help-type = { $type ->
    [number] nombre
    [boolean] booléen
    [date] date
    [user] utilisateur
    [item] ticket
   *[text] texte
}
help-list-of-type = { $type ->
    [date] liste de dates
    [user] liste d’utilisateurs
    [item] liste de tickets
   *[text] liste de textes
}
help-classes = Pour ouvrir un ticket d’une autre classe ({ $classes }), indiquez-la en premier.
help-refusals = Si vous demandez une modification qui ne vous est pas permise, tout le courriel est refusé, et le motif vous est indiqué.

link-terms = Il ne sert qu’une fois et reste valable { $minutes ->
    [one] { $minutes } minute
   *[other] { $minutes } minutes
}. Quiconque le possède peut agir en votre nom : ne transférez pas ce courriel et n’y répondez pas.

subject-sign-in = Connexion à { $tracker }
sign-in = Pour vous connecter à { $tracker }, ouvrez ce lien :
sign-in-as-signed = Ce que vous ferez pendant cette session aura la même valeur que si vous l’aviez signé avec votre clé.
sign-in-not-you = Si vous n’avez pas demandé à vous connecter, vous n’avez rien à faire.
sign-in-no-key = Vous avez demandé un lien chiffré pour vous connecter à { $tracker }, mais aucune clé à votre nom ne permet de le chiffrer. Il faut une clé OpenPGP ou un certificat S/MIME approuvés par un administrateur, capables de chiffrer, et qui ne soient ni expirés ni révoqués.
sign-in-no-key-instead = Demandez plutôt un lien ordinaire. Sur la page de votre compte, vous pourrez alors voir vos clés et en déposer une nouvelle, ou une dont la validité a été prolongée.

subject-registration = Confirmez votre adresse pour { $tracker }
registration = Pour confirmer votre adresse et vous inscrire sur { $tracker }, ouvrez ce lien :
registration-not-you = Si vous n’avez pas demandé à vous inscrire, vous n’avez rien à faire : aucun compte n’a été créé.

subject-address-link = Ajoutez cette adresse à votre compte { $tracker }
address-link = Pour ajouter cette adresse à votre compte { $tracker }, ouvrez ce lien dans le navigateur où vous l’avez demandé :
address-link-terms = Il ne sert qu’une fois et reste valable { $minutes ->
    [one] { $minutes } minute
   *[other] { $minutes } minutes
}. Ne transférez pas ce courriel et ne communiquez le lien à personne.
address-link-not-you = Si vous n’avez pas demandé à ajouter cette adresse, vous n’avez rien à faire : elle n’a pas été ajoutée.

subject-address-changed = Les adresses de votre compte { $tracker } ont changé
address-changed = { $change ->
    [added] Une personne connectée à votre compte { $tracker } a ajouté l’adresse { $address }. Quiconque lit les courriels de cette adresse peut désormais agir en votre nom.
    [removed] Une personne connectée à votre compte { $tracker } a retiré l’adresse { $address }.
   *[first] Une personne connectée à votre compte { $tracker } a choisi l’adresse { $address } pour la réception de vos courriels.
}
address-changed-not-you = Si ce n’était pas vous, prévenez immédiatement l’administrateur.
    .customer = Si ce n’était pas vous, prévenez-nous immédiatement.

subject-handover = { $count ->
    [one] Vous reprenez { $count } ticket ouvert sur { $tracker }
   *[other] Vous reprenez { $count } tickets ouverts sur { $tracker }
}
handover = { $count ->
    [one] Le compte d’un membre de l’équipe a été désactivé, et un de ses tickets ouverts vous est désormais attribué. Personne d’autre n’en a été informé par courriel.
   *[other] Le compte d’un membre de l’équipe a été désactivé, et { $count } de ses tickets ouverts vous sont désormais attribués. Personne d’autre n’en a été informé par courriel.
}
handover-here = Tout ce qui vous est attribué se trouve ici :
handover-view = La vue "mine" réunit tout ce qui vous est attribué.

subject-held = { $count ->
    [one] { $count } courriel retenu attend sur { $tracker }
   *[other] { $count } courriels retenus attendent sur { $tracker }
}
held = { $count ->
    [one] { $count } courriel est retenu, et quelqu’un attend peut-être une réponse.
   *[other] { $count } courriels sont retenus, et quelqu’un attend peut-être une réponse.
}
held-here = { $count ->
    [one] Libérez-le ou écartez-le ici :
   *[other] Libérez-les ou écartez-les ici :
}
held-where = { $count ->
    [one] Libérez-le ou écartez-le sur la page « Courriels retenus », ou à l’aide de "postern mail list --outcome held".
   *[other] Libérez-les ou écartez-les sur la page « Courriels retenus », ou à l’aide de "postern mail list --outcome held".
}
held-why = Comme vous assurez la modération, vous recevez ce rappel une fois par jour tant qu’un courriel attend.

chat-confidential = Il y a du nouveau sur le ticket { $item }, à titre confidentiel.
chat-new = Nouveau :
chat-opened = Ouvert par { $author }
chat-note = Note interne ajoutée par { $author }
chat-updated = Mis à jour par { $author }
chat-files = Fichiers :
chat-left = Ce ticket ne correspond plus au filtre de ce canal.

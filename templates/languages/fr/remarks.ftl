remark-subject-left-out = Une commande placée dans l’objet a été ignorée, car elle provient peut-être du courriel auquel vous répondez ou que vous transférez. Pour l’appliquer, mettez-la sur une ligne "/set".
    .customer = Une partie de l’objet, entre crochets, n’a pas été prise en compte.
remark-text-left-out = Une ligne contenant "/set", "/answer", "/for", "/merge" ou "/move" a été ignorée, car elle fait peut-être partie d’une citation. Pour l’appliquer, placez-la tout au début d’un courriel.
    .customer = Une ligne commençant par une barre oblique n’a pas été prise en compte, car elle fait peut-être partie d’une citation.
remark-struck-out = Une ligne contenant "/set", "/answer", "/for", "/merge" ou "/move" est barrée, au moins en partie. Elle n’a pas été appliquée et ne figure pas dans le message.
    .customer = Une ligne commençant par une barre oblique est raturée : nous ne l’avons donc pas conservée.
remark-astray-left-out = Ses commandes ont été ignorées, car elles visent peut-être un autre ticket.
remark-how-to-redirect = Vérifiez le numéro, puis renvoyez le message en réponse à une notification du bon ticket.
remark-how-to-publish = Pour le publier, renvoyez-le en réponse à une notification qui ne porte pas sur une note.
remark-token-ended = D’autres personnes ont vu votre adresse de réponse secrète, qui n’est donc plus valable. Pour poursuivre sur ce ticket, répondez à la remarque qui vous est envoyée par courriel.
    .customer = D’autres personnes ont vu l’adresse de réponse qui vous était réservée, et elle n’est donc plus valable. Pour poursuivre l’échange sur votre demande, répondez à la remarque que nous vous envoyons par courriel.
remark-stray-command = Une ligne ressemble à une commande, mais n’en est pas une. Une commande se place en début de ligne, comme "/set status=resolved" ou "/note". S’il s’agit de texte, faites-le précéder de quatre espaces.
remark-withheld = Votre courriel cite celui de quelqu’un d’autre, qui n’est pas montré aux clients. S’ils doivent le lire, collez-en le texte dans une réponse.
remark-how-to-delegate = Pour ajouter cette personne, répondez "/set nosy=+ADDRESS". Un transfert avec la ligne "/for" ouvre le ticket en son nom.
remark-own-words-kept = Le ticket commence par le courriel que vous citez, et votre propre texte devient une note interne. Pour l’envoyer au client, répondez à une notification.
remark-only-left = Vous ne suivez plus ce ticket. Votre texte et vos fichiers ont été ignorés, car vous n’avez pas le droit de le compléter.
    .customer = Vous ne recevrez plus de courriels concernant cette demande. Votre texte et vos fichiers n’y ont pas été ajoutés.
remark-stays-encrypted = Un fichier ou un bloc chiffré n’a pas été déchiffré et ne peut donc pas être lu ici.
remark-nobody-added = Les champs To et Cc n’ont ajouté personne au ticket.
    .customer = Les autres destinataires de votre courriel n’ont pas été ajoutés à la demande.
remark-kept-as-note = Le message a été conservé comme note interne, car { $doubt }.
remark-forward-alone = Le ticket est à votre nom. Personne d’autre n’en sera informé, pas même l’expéditeur du courriel que vous avez transféré.
    .customer = Cette demande est à votre nom. L’expéditeur du courriel que vous avez transféré n’en sera pas informé.
remark-forward-unanswered = Le ticket est à votre nom. Aucune réponse ne parviendra à l’expéditeur du courriel que vous avez transféré.
remark-reaches-nobody = Votre message est enregistré, mais il ne parvient à aucune des personnes qui l’attendent : elles ne figurent pas parmi les abonnés, ou ne sont pas joignables par courriel. Pour joindre quelqu’un, ajoutez-le aux abonnés (nosy) et renvoyez le message.
    .customer = Nous avons bien reçu votre message, mais la personne qui a ouvert cette demande ne le recevra pas par courriel.
remark-cannot-see = Une personne que vous avez ajoutée n’a pas accès à ce ticket et ne recevra aucun courriel à son sujet.
    .customer = Une personne que vous avez ajoutée n’a pas accès à cette demande et ne recevra aucun courriel à son sujet.
remark-nosy-full = Ce ticket a atteint la limite de { $most } abonnés. Les personnes que cette modification aurait ajoutées ne le suivent pas.
    .customer = { $most } personnes reçoivent déjà les courriels concernant cette demande, et il n’est pas possible d’en ajouter d’autres.
remark-large-file-linked = Un fichier est trop volumineux pour être envoyé par courriel. Le client reçoit donc un lien, valable { $days ->
    [one] { $days } jour
   *[other] { $days } jours
}.
remark-large-file-lost = Un fichier est trop volumineux pour être envoyé par courriel, et aucun lien ne peut être envoyé au client, car web.public_url n’est pas défini.
remark-only-linked = Les tickets sont liés et non fusionnés, car ils n’ont pas les mêmes lecteurs.
remark-linked-by-token = Les tickets sont liés et non fusionnés, car un jeton de réponse ne vaut que pour un seul ticket. Fusionnez-les sur le site.
remark-note-unasked = Le message contient une ligne "/note" : c’est donc une note interne.
remark-added = Vous avez ajouté { $people }.
remark-not-sent-yet = { $remark } Rien n’a encore été envoyé. Pour continuer, validez de nouveau le formulaire.
remark-that-is = { $remark } Cela concerne { $names }.

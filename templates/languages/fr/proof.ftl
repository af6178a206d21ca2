signature-earned-nothing = Votre signature n’a pas été prise en compte : { $fault }.
token-earned-nothing = Le jeton contenu dans l’adresse n’a pas été pris en compte : { $fault }.
    .customer = L’adresse à laquelle vous avez répondu n’a pas permis de vous identifier : { $fault }.
domain-earned-nothing = La preuve fournie par votre domaine n’a pas été prise en compte : { $fault }.
subject-not-signed = L’objet n’est pas signé : placez la commande dans le texte signé, sur une ligne comme "/set status=resolved".
partly-signed = Le courriel n’est signé qu’en partie : signez-le en entier.
prove-by-key = Signez le courriel avec une clé OpenPGP ou un certificat S/MIME approuvés par un administrateur, en plaçant les commandes sur une ligne "/set" du texte signé.
    .customer = Signez le courriel avec une clé que nous avons approuvée.
prove-by-key-or-domain = Signez le courriel avec une clé OpenPGP ou un certificat S/MIME approuvés par un administrateur, en plaçant les commandes sur une ligne "/set" du texte signé, ou envoyez-le par les serveurs de votre domaine.
    .customer = Envoyez le courriel depuis votre propre service de messagerie, ou signez-le avec une clé que nous avons approuvée.
prove-by-any-way = Signez le courriel avec une clé OpenPGP ou un certificat S/MIME approuvés par un administrateur, en plaçant les commandes sur une ligne "/set" du texte signé. Vous pouvez aussi l’envoyer par les serveurs de votre domaine, ou répondre à une notification du ticket.
    .customer = Répondez à l’un de nos courriels concernant votre demande, ou envoyez votre message depuis votre propre service de messagerie.

signature-not-trusted = Signature non fiable : { $fault }.
signature-unreadable = la signature est illisible
signature-not-on-text = la signature ne porte pas sur un texte
signature-key-unknown = la clé { $id } est inconnue, car elle n’est pas enregistrée pour cet expéditeur
signature-key-revoked = la clé { $fingerprint } est révoquée
signature-key-unfit = la clé { $fingerprint } { $fault }
signature-in-future = la signature porte une date future ({ $made })
signature-expired = la signature a expiré
signature-critical = la signature contient une notation ou un sous-paquet critique qui n’est pas pris en charge
signature-too-old = la signature est trop ancienne, car elle date du { $made } et n’est valable que { $days ->
    [one] { $days } jour
   *[other] { $days } jours
}
signature-for-other-recipients = la signature désigne ses destinataires, et n’est pas arrivée chiffrée pour ce service comme étant l’un d’eux
signature-mismatch = la signature ne correspond pas, car le courriel a été modifié après avoir été signé
signature-weak = la signature est trop faible ({ $algorithms })
signature-unsupported = ce type de signature n’est pas pris en charge (version { $version })
signature-key-pending = la clé { $fingerprint } attend encore l’approbation d’un administrateur
signature-replayed = la signature a déjà servi, il s’agit donc d’un rejeu. Pour envoyer un même texte à plusieurs tickets, indiquez le numéro de chacun dans le texte signé
    .customer = la signature a déjà servi. Pour ajouter un même texte à plusieurs demandes, indiquez le numéro de chacune dans le texte signé
signature-forgotten = la signature est trop ancienne pour que l’on sache si elle a déjà servi
signature-on-mime-part = le texte signé commence par des en-têtes MIME et pourrait donc provenir d’un autre courriel. Commencez-le par une phrase
signature-repeated-label = une même partie du courriel a deux en-têtes Content-Type ou Content-Transfer-Encoding
signature-other-text = les octets signés ne se lisent pas comme l’annoncent le jeu de caractères et les en-têtes non signés du courriel. Signez en UTF-8, ou utilisez PGP/MIME
signature-other-files = les octets signés contiennent d’autres fichiers que ceux qu’annoncent les en-têtes non signés du courriel
signature-other-commands = seul l’objet, qui n’est pas signé, permet de savoir si une commande du texte signé vient de vous
signature-partial = la signature ne couvre qu’une partie du courriel, et n’importe qui a pu ajouter le reste
signature-outside-ciphertext = elle se trouve hors du contenu chiffré. Signez d’abord, puis chiffrez
signature-lost = le courriel signé a perdu en route la partie contenant la signature
signature-inside-html = le texte signé se trouve dans du HTML. Envoyez du texte brut, ou utilisez PGP/MIME
signature-bad-armour = l’armure ASCII qui entoure le texte signé est endommagée, ou porte un autre en-tête que Hash et Charset
signature-other-author = les en-têtes signés indiquent un autre auteur
signature-other-addressee = les en-têtes signés adressent le courriel à quelqu’un d’autre

token-other-item = il vaut pour un autre ticket que celui qu’indique le courriel
    .customer = elle correspond à une autre demande que celle qu’indique votre courriel
token-ended = il n’est plus valable, ou appartient à quelqu’un d’autre. Répondez, depuis votre propre adresse, à notre dernier courriel sur ce ticket
    .customer = elle n’est plus valable, ou était destinée à quelqu’un d’autre. Répondez, depuis votre propre adresse, à notre dernier courriel concernant la demande

domain-forwarded = l’expéditeur de l’enveloppe est un service de redirection ou une autre boîte, et non l’auteur
domain-several-authors = le courriel doit avoir un seul en-tête From, avec un seul auteur
domain-repeated-header = le courriel a plusieurs en-têtes { $header }
dkim-weak = la signature DKIM est sans valeur, car { $weakness }
dkim-testing = sa clé porte t=y, ce qui en fait une clé de test
dkim-length-limit = elle porte l=, ce qui permet d’ajouter du texte
dkim-few-headers = elle ne couvre pas Subject et From
dkim-sha1 = elle utilise SHA-1
domain-dns-failure = une panne de DNS a empêché sa vérification. Renvoyez le courriel
domain-malformed-headers = les en-têtes sont mal formés, et le relais en a peut-être vérifié d’autres que ceux que nous lisons
domain-signature-missing = le courriel ne porte pas une telle signature
domain-unsigned-labels = la signature omet Content-Type ou Content-Transfer-Encoding, et le courriel se lit autrement sans eux. L’administrateur de votre messagerie peut les ajouter tous deux aux en-têtes signés
domain-unsigned-space = le courriel se lit autrement sans les espaces que la signature ne protège pas
domain-odd-bytes = un en-tête signé contient des caractères de contrôle, ou n’est pas en UTF-8
domain-other-from = l’en-tête From signé désigne quelqu’un d’autre
domain-not-addressed = aucun en-tête To ou Cc signé ne mentionne l’adresse à laquelle le courriel est arrivé
domain-unsigned-thread = le ticket est identifié par In-Reply-To ou References, qui ne sont pas signés
    .customer = ce qui rattache le courriel à la demande n’est pas signé
domain-unsigned-note = seul un en-tête non signé fait de ce courriel une note
domain-replayed = ce courriel a déjà été traité sous une autre forme, il s’agit donc d’un rejeu
domain-form = le courriel provient d’un formulaire, que n’importe qui peut remplir
domain-other-author = l’auteur n’est pas celui de l’en-tête From extérieur

encrypted-too-large = Une fois déchiffré, il dépasse la limite de { $bytes } octets.
encrypted-damaged = Le message OpenPGP qu’il contient est endommagé. Renvoyez-le.
encrypted-no-key = Ce service n’a pas de clé OpenPGP ; envoyez le courriel sans le chiffrer.
encrypted-only-signed = Il est signé au format binaire, et non chiffré. Signez-le avec PGP/MIME ou gpg --clearsign.
encrypted-to-other-key = Chiffrez-le avec la clé { $fingerprint }.
encrypted-badly = Il est chiffré avec la bonne clé, mais il est endommagé, ou son algorithme n’est pas AES. Chiffrez-le de nouveau en AES (gpg --cipher-algo AES256).
encrypted-perhaps-badly = { $advice } Si c’était déjà le cas, il est endommagé, ou son algorithme n’est pas AES. Chiffrez-le de nouveau en AES (gpg --cipher-algo AES256).
encrypted-too-many = La limite est de { $most } fichiers et blocs chiffrés.
encrypted-came-before = Le même contenu chiffré est déjà arrivé dans un autre courriel. Chiffrez-le de nouveau.
encrypted-by-another = Le contenu chiffré indique un autre auteur que l’en-tête From, ou un autre utilisateur l’a signé.
encrypted-passed-on = Le contenu chiffré se trouve dans une citation ou dans un fichier. Joignez-le séparément, ou placez-le dans votre propre texte.

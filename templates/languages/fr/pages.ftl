page-skip = Aller au contenu
page-saved = Enregistré.
page-followed = Vous suivez désormais ce ticket et recevrez les nouvelles par courriel.
    .customer = Vous suivez désormais cette demande et recevrez les nouvelles par courriel.
page-unsubscribed = Votre désabonnement est enregistré.
page-unheard = Votre message est enregistré, mais il ne parvient à aucune des personnes qui l’attendent : elles ne figurent pas parmi les abonnés, ou ne sont pas joignables par courriel.
    .customer = Votre message est enregistré, mais il n’a pu être envoyé par courriel à aucune des personnes qui l’attendent.
page-removed = Le retrait est effectué.
page-write-to = Écrivez à <a>{ $address }</a>
page-times-in-zone = Fuseau horaire : { $zone }
page-times-in-utc = Fuseau horaire : UTC{ $offset }
page-sections = Rubriques
page-items = Tickets
    .customer = Demandes
page-account = Compte
page-register = S’inscrire
page-sign-in = Se connecter
page-previous = Page précédente
page-next = Page suivante
page-files-again = Sélectionnez de nouveau vos fichiers.
page-none = néant
page-item-name = { $id }
    .customer = { $class } n° { $number }
page-bytes = { $bytes } o
page-kilobytes = { $kilobytes } ko
page-megabytes = { NUMBER($megabytes, minimumFractionDigits: 1) } Mo

page-welcome = Bienvenue sur { $tracker }
page-welcome-text = Pour ouvrir un ticket, écrivez à <a>{ $address }</a>. Pour lire et suivre les tickets ici, connectez-vous avec votre adresse électronique.
    .customer = Pour nous adresser une demande, écrivez à <a>{ $address }</a>. Pour consulter et suivre vos demandes ici, connectez-vous avec votre adresse électronique.
page-new-item =
    { $class ->
        [ticket] Nouveau ticket
       *[other] Nouveau ticket ({ $class })
    }
    .customer =
        { $class ->
            [demande] Nouvelle demande
           *[other] Nouvelle demande ({ $class })
        }
page-search-hint = Chercher un titre, un message, une personne
    .customer = Chercher dans les objets et les messages
page-filter-class = Classe
    .customer = Type
page-any-class = Toutes les classes
    .customer = Tous les types
page-order = Tri
page-search = Rechercher
page-any-value = { $property } : tout
page-all-but = tout sauf { $value }
page-order-by = Par { $property }
page-order-latest = Activité la plus récente
page-order-stalest = Activité la plus ancienne
page-order-newest = Création la plus récente
page-order-oldest = Création la plus ancienne
page-order-waiting = Attente la plus longue
page-order-due = Échéance la plus proche
page-filter-own = créateur : moi
    .customer = Ouvertes par moi
page-filter-followed = abonnés : moi
    .customer = Suivies
page-filter-other = { $property } : { $value }
page-filter-unknown = Aucun filtre ne s’appelle { $names }. Il n’en a donc pas été tenu compte.
page-search-incomplete = Certains messages sont encore en cours d’indexation et ont été exclus de la recherche.
    .customer = Certains messages n’ont pas encore pu être inclus dans la recherche.
page-range-of-more = { $from }–{ $to } sur plus de { $count } tickets
    .customer = { $from }–{ $to } sur plus de { $count } demandes
page-range = { $from }–{ $to } sur { $count } tickets
    .customer = { $from }–{ $to } sur { $count } demandes
page-count-more = Plus de { $count } tickets
    .customer = Plus de { $count } demandes
page-count =
    { $count ->
        [one] { $count } ticket
       *[other] { $count } tickets
    }
    .customer =
        { $count ->
            [one] { $count } demande
           *[other] { $count } demandes
        }
page-opened-by-me = Ouverts par moi
    .customer = Ouvertes par moi
page-followed-by-me = Suivis
    .customer = Suivies
page-show-all = Tout afficher
page-csv = CSV
page-csv-semicolons = CSV avec points-virgules
page-csv-semicolons-hint = Pour Excel, lorsque la virgule sert de séparateur décimal
page-nothing-matches = Aucun résultat.
page-nothing-yet = Rien pour le moment. Un courriel à { $address } ouvre un ticket.
    .customer = Rien pour le moment. Écrivez à { $address } pour ouvrir une demande.
page-assigned-to-you = responsable : <b>vous</b>
page-assigned-to = responsable : { $user }
    .customer = prise en charge par { $user }
page-wrote = a écrit { $ago }
page-just-now = à l’instant

page-item-title = [{ $item }] { $title }
    .customer = { $title } ({ $item })
page-opened-by = Ouvert par { $user } le { $time }
    .customer = Demande ouverte par { $user } le { $time }
page-confidential = confidentiel
page-conversation = Échanges et historique
    .customer = Échanges
page-new-since = Nouveau depuis l’ouverture de cette page :
page-earlier = Afficher les messages précédents
page-latest = Aller aux derniers messages
page-submit = Valider
    .customer = Envoyer
page-properties = Propriétés
    .customer = Détails
page-not-saved = Votre modification n’a pas été enregistrée.
page-see-new = <a>Voir ce qui a changé</a>.
page-to-form = <a>Retournez au formulaire</a>, qui a conservé votre saisie.
page-not-sent-yet = Votre texte n’est pas encore envoyé.
page-add-message = Ajouter un message
page-send-as = Envoyer comme « { $status } »
    .customer = Envoyer et marquer comme « { $status } »
page-read-only = Vous pouvez lire le ticket { $item }, mais pas le modifier.
    .customer = Vous pouvez consulter votre { $item }, mais pas y apporter de modification.
page-sign-in-to-write = <a>Connectez-vous</a> pour ajouter un message.
page-follow = Suivre
page-unfollow = Ne plus suivre
page-linked-to = lié à
    .customer = en lien avec
page-more-linked =
    { $count ->
        [one] et { $count } autre
       *[other] et { $count } autres
    }
page-open-item =
    { $class ->
        [ticket] Ouvrir le ticket
       *[other] Ouvrir le ticket ({ $class })
    }
    .customer = Envoyer
page-message = Message
page-add-people = ajouter des personnes
page-commas-between = (à séparer par des virgules)
page-address-hint = adresse électronique
page-user-hint = utilisateur ou "me"
    .customer = adresse électronique
page-attach = Joindre des fichiers
page-mailed-to-workers = Les personnes qui s’en occupent recevront un courriel.
page-mailed-to-nobody = Un message ne sera envoyé par courriel à <b>personne</b>.
page-mailed-to = Un message sera envoyé par courriel à { $people }.
page-nobody = personne
page-message-not-sent = Votre message n’est pas envoyé
page-locked = Non proposé ici : { $names }. Il faut pour cela le niveau de confiance <code>{ $needs }</code>, et cette session a le niveau <code>{ $has }</code>.
    .customer = Pour modifier d’autres informations ici ({ $names }), vous devez vous connecter de façon plus sûre.
page-signed-mail-works = Un courriel signé convient aussi.
page-locked-to-visitor = Non proposé ici : { $names }. Il faut pour cela le niveau de confiance <code>{ $needs }</code>, et vous n’avez pas ouvert de session.
    .customer = Connectez-vous pour modifier d’autres informations ici ({ $names }).
page-sign-in-with = Se connecter avec { $provider }
page-sign-on-or-encrypted-link = { $signOn }, ou demander <a>un lien chiffré avec votre clé approuvée</a>.
page-ask-for-encrypted-link = Demandez <a>un lien chiffré avec votre clé approuvée</a>.
page-admin-prints-link = Un administrateur peut aussi vous fournir un lien de connexion.
    .customer = Nous pouvons aussi vous fournir un lien de connexion.

page-claims = se présente comme { $address }
page-passed-on = transmis par { $user }
page-quiet = aucun courriel envoyé
page-encrypted = chiffré
page-history = Échanges cités et signature
page-plain-text = Texte brut
page-untrimmed = Texte intégral
page-open-mail = Ouvrir ce courriel
page-via-mail = par courriel, le { $time }
page-via-web = sur le site, le { $time }
    .customer = sur ce site, le { $time }
page-via-api = par l’API, le { $time }
    .customer = le { $time }
page-via-cli = en ligne de commande, le { $time }
    .customer = le { $time }
page-via-rule = par une règle, le { $time }
    .customer = automatiquement, le { $time }
page-via-housekeeping = par la maintenance, le { $time }
    .customer = automatiquement, le { $time }
page-via-roundup = dans Roundup, le { $time }
    .customer = le { $time }
page-html-differs = Ce courriel a aussi une <a>version HTML</a>, dont le contenu est différent.
page-html-unproved = Ce courriel a aussi une <a>version HTML</a>, que sa signature ne couvre pas.
page-mail-too-heavy = Voici le texte brut, car le courriel est trop volumineux ou trop complexe pour être mis en forme.
page-too-much-to-format = Voici le texte brut, car cette page est trop chargée pour être mise en forme en une fois.
page-series = sa série
page-patch-or-series = Pour <code>git am</code> : <a>ce correctif</a> ou { $series }
page-patch = Pour <code>git am</code> : <a>ce correctif</a>
page-message-clipped = Ce message est trop long pour être affiché en entier.
page-download-all = Le télécharger en entier
page-automatic = (automatique)
page-signed-with = signé avec <code>{ $fingerprint }</code>
page-change-moderated = modération : { $what }
    .customer = { $what }
page-change-added = { $property } : +{ $added }
    .customer = { $property } : { $added } (ajout)
page-change-removed = { $property } : −{ $removed }
    .customer = { $property } : { $removed } (retrait)
page-change-exchanged = { $property } : −{ $removed } +{ $added }
    .customer = { $property } : { $removed } (retrait), { $added } (ajout)
page-change-set = { $property } : { $to }
page-change-replaced = { $property } : { $from } { $arrow } { $to }
    .customer = { $property } : { $to } (auparavant { $from })
page-picture = [image]
page-picture-to-download = [image à télécharger]
page-picture-missing = [image non jointe au courriel]
page-picture-shown = image
page-attached-mail = Courriel joint
page-attached-unproved = Courriel joint. Rien ne prouve qui l’a écrit.
page-download-it = Le télécharger
page-attached-too-large = Voici le texte brut, car le courriel est trop volumineux pour être mis en forme.
page-text-clipped = Le texte est trop long pour être affiché en entier.
page-attached-from-on = De : { $sender }, le { $time }
page-attached-from = De : { $sender }
page-attached-to = À : { $addresses }
page-attached-cc = Cc : { $addresses }
page-html-version = Version HTML d’un message
page-html-version-warning = Rien ne garantit cette version. Seul <a>le message du ticket { $item }</a> fait foi.
    .customer = Rien ne garantit cette version. Seul <a>le message figurant dans votre { $item }</a> fait foi.

page-unsubscribe = Se désabonner
page-unsubscribed-heading = Votre désabonnement est enregistré
page-unsubscribed-for-good = Vous ne recevrez plus de courriels sur le ticket { $item } et n’y aurez plus accès, sauf si quelqu’un vous y ajoute de nouveau.
    .customer = Vous ne recevrez plus de courriels concernant votre { $item } et n’y aurez plus accès, sauf si quelqu’un vous y ajoute de nouveau.
page-unsubscribed-text = Vous ne recevrez plus de courriels sur le ticket { $item }, sauf si vous y écrivez de nouveau ou si quelqu’un vous y ajoute.
    .customer = Vous ne recevrez plus de courriels concernant votre { $item }, sauf si vous écrivez de nouveau à ce sujet ou si quelqu’un vous y ajoute.
page-unsubscribe-question = Ne plus recevoir aucun courriel sur le ticket { $item } ?
    .customer = Ne plus recevoir aucun courriel concernant votre { $item } ?
page-leaving-ends-access = Vous n’avez accès au ticket { $item } que parce que vous le suivez. Si vous cessez de le suivre, vous perdrez cet accès jusqu’à ce que quelqu’un vous y ajoute de nouveau.
    .customer = Seul votre abonnement vous donne accès à votre { $item }. Si vous y mettez fin, vous perdrez cet accès jusqu’à ce que quelqu’un vous y ajoute de nouveau.
page-unfollow-question = Ne plus suivre le ticket { $item } ?
    .customer = Ne plus suivre votre { $item } ?
page-unfollow-confirm = Ne plus suivre et perdre l’accès
page-cancel = Annuler

page-or-link = Vous pouvez aussi recevoir un lien de connexion par courriel.
page-no-password = Aucun mot de passe n’est nécessaire. Nous vous envoyons un lien de connexion par courriel.
page-mail-address = Adresse électronique
page-encrypt-link = Le chiffrer avec ma clé OpenPGP ou mon certificat S/MIME
page-mail-me-link = Recevoir un lien
page-register-first = Vous n’avez jamais écrit à cet outil de suivi ? <a>Inscrivez-vous</a> d’abord.
    .customer = Vous ne nous avez jamais écrit ? <a>Inscrivez-vous</a> d’abord.
page-register-text = Nous vous envoyons par courriel un lien pour confirmer votre adresse et vous connecter.
page-name = Nom
page-optional = facultatif
page-check-mail = Consultez votre messagerie
page-link-encrypted = Il est chiffré avec les clés qu’un administrateur a approuvées pour cette adresse. S’il n’y en a aucune, le courriel le signale et ne contient pas de lien.
page-register-link-sent = Si cette adresse permet de s’inscrire ici, un lien va lui être envoyé.
page-sign-in-link-sent = Si cette adresse permet de se connecter ici, un lien va lui être envoyé.
page-link-lasts =
    { $minutes ->
        [one] Il ne sert qu’une fois et reste valable { $minutes } minute.
       *[other] Il ne sert qu’une fois et reste valable { $minutes } minutes.
    }
page-about-to-register = Vous allez vous inscrire et vous connecter avec le compte { $user }.
page-about-to-sign-in = Vous allez vous connecter avec le compte { $user }.
page-confirm-address = Confirmer votre adresse

page-your-account = Votre compte
page-key-offered = La clé est enregistrée. Une nouvelle clé n’est valable qu’une fois approuvée par un administrateur : communiquez-lui son empreinte.
page-token-revoked = Le jeton est révoqué.
page-export-own = Télécharger toutes les données vous concernant
page-this-session = Cette session
page-sign-out = Se déconnecter
page-sign-out-everywhere = Se déconnecter partout
page-change-details = Modifier vos informations
page-addresses = Adresses
page-keys = Clés
page-tokens = Jetons d’API
page-subscriptions = Abonnements
page-no-subscriptions = Vous ne recevez de courriels pour aucun ticket.
    .customer = Vous ne recevez de courriels pour aucune demande.
page-address-link-sent = Un lien va être envoyé à cette adresse.
page-address-link-lasts =
    { $minutes ->
        [one] Ouvrez-le dans ce navigateur, d’ici { $minutes } minute.
       *[other] Ouvrez-le dans ce navigateur, d’ici { $minutes } minutes.
    }
page-own-address-hint = un lien y sera envoyé
page-unfollow-item = Ne plus suivre { $item }
    .customer = Ne plus suivre votre { $item }
page-paused = envois suspendus après des retours
    .customer = envois suspendus, car des courriels nous sont revenus
page-new-address = Nouvelle adresse
page-public-key = Clé publique
page-key-file = Ou son fichier
page-save = Enregistrer
page-sign-in-by-link = Connectez-vous par un lien reçu par courriel.
page-account-locked = Pour modifier les adresses de ce compte ou retirer une clé valable, il faut le niveau de confiance <code>{ $needs }</code>, et cette session a le niveau <code>{ $has }</code>.
    .customer = Pour modifier vos adresses ou retirer une clé approuvée, vous devez vous connecter de façon plus sûre.
page-public-key-hint = (telle que la produit <code>gpg --export --armor</code>, ou un certificat S/MIME)
page-language = Langue
page-language-automatic = automatique
page-gets-mail = reçoit les courriels
page-send-here = Recevoir ici
page-remove = Retirer
page-no-address = Aucune adresse.
page-waits-for-link = en attente de confirmation
page-send-to-address = Recevoir ici : { $address }
page-remove-address = Retirer { $address }
page-add-address = Ajouter une adresse
page-add-this-address = Ajouter cette adresse
page-about-to-add-address = Vous allez ajouter <b>{ $address }</b> au compte <b>{ $user }</b>. Quiconque lit les courriels de cette adresse pourra alors se connecter en votre nom.
page-no-key = Aucune clé OpenPGP ni aucun certificat S/MIME.
page-key-kind-openpgp = OpenPGP
page-key-kind-smime = S/MIME
page-key-is-pending = en attente
    .customer = en attente d’approbation
page-key-is-domain = domain
    .customer = certifiée
page-key-is-self-key = self-key
    .customer = reçue avec votre premier courriel
page-key-is-admin-key = admin-key
    .customer = approuvée
page-key-is-revoked = révoquée
page-remove-key = Retirer la clé { $fingerprint }
page-tokens-text = Avec un jeton, un programme peut faire tout ce que vous pouvez faire. « Se déconnecter partout » révoque aussi les jetons que vous créez ici.
page-token-purpose = Usage prévu
page-token-expiry = Expiration
page-token-expiry-hint = (aucune par défaut)
page-token-read-only = Lecture seule
page-token-make = Créer un jeton
page-token-made-here = Créé sur la page du compte le { $time }
page-token-made-by-admin = Créé par un administrateur le { $time }
page-token-used = utilisé le { $time }
page-token-unused = jamais utilisé
page-token-expired = expiré le { $time }
page-token-expires = expire le { $time }
page-token-reads-only = lecture seule
page-token-revoke = Révoquer
page-token-revoke-named = Révoquer le jeton { $name }
page-new-token = Votre nouveau jeton
page-new-token-text = Copiez-le maintenant, car vous ne pourrez plus le consulter. Quiconque le possède peut agir en votre nom.
page-back-to-account = Retour à votre compte
page-try-token = Pour l’essayer : { $command }

page-please-sign-in = Veuillez vous connecter
page-please-sign-in-again = Veuillez vous reconnecter
page-not-found = Page introuvable
page-not-allowed = Action non autorisée
page-failed = L’opération a échoué
page-dead-link = Ce lien ne fonctionne pas
page-your-draft = Votre brouillon
page-message-not-saved-yet = Votre message n’est pas encore enregistré
page-files-again-label = Sélectionnez de nouveau vos fichiers
page-send-again = Renvoyer
page-message-to-copy = Votre message n’a pas été enregistré. Le voici, pour que vous puissiez le copier :
page-all-items = Tous les tickets
    .customer = Toutes les demandes

page-sign-in-to-see = Connectez-vous pour accéder à cet outil de suivi.
    .customer = Connectez-vous pour accéder à ce site.
page-nul-in-address = L’adresse contient un caractère NUL.
page-foreign-form = Ce formulaire a été envoyé depuis un autre site.
page-sign-in-for-own-page = Connectez-vous pour voir votre page personnelle.
page-no-such-page = Cette page n’existe pas, ou vous n’y avez pas accès.
page-no-database = L’outil de suivi ne parvient pas à joindre sa base de données. Réessayez dans un instant.
    .customer = Ce site est momentanément indisponible. Réessayez dans un instant.
page-too-many-at-once = Vous avez trop de requêtes en cours. Réessayez dans un instant.
    .customer = Vous chargez trop de pages à la fois. Réessayez dans un instant.
page-whole-number = Pour { $name }, écrivez un nombre entier.
page-form-of-earlier-session = Ce formulaire date d’une session précédente. Renvoyez-le.
page-form-out-of-date = Ce formulaire a expiré, ou les cookies sont désactivés. Rechargez sa page, puis renvoyez-le.
page-session-ended = Votre session a pris fin. Connectez-vous dans un autre onglet, puis revenez ici et renvoyez le formulaire.
page-form-of-other-user = Ce formulaire a été préparé pour un autre compte. Connectez-vous avec ce compte, puis renvoyez le formulaire.
page-too-many-fields =
    { $files ->
        [one] Ce formulaire accepte au plus { $files } fichier et { $fields } autres champs.
       *[other] Ce formulaire accepte au plus { $files } fichiers et { $fields } autres champs.
    }
page-no-files = Ce formulaire n’accepte aucun fichier, et au plus { $fields } champs.
page-form-too-large = Ce formulaire est trop volumineux. La limite est de { $size }.
page-no-room = Trop de fichiers volumineux arrivent en ce moment. Renvoyez le formulaire dans un instant.
page-form-cut = Le formulaire n’est pas arrivé en entier.
page-form-unreadable = Ce formulaire est illisible.
page-nul-in-form = Le formulaire contient un caractère NUL.
page-too-much-typed = Un formulaire accepte au plus { $count } caractères. Si votre texte est plus long, joignez-le sous forme de fichier.
page-file-misplaced = Envoyez chaque fichier dans un champ nommé files.
page-kept-file-gone = un fichier de ce formulaire
page-choose-file-again = Sélectionnez-le de nouveau.
page-title-empty = le titre est vide
    .customer = l’objet est vide
page-field-missing = il manque le champ { $field } dans le formulaire
page-files-too-large = Ensemble, ces fichiers sont trop volumineux. La limite est de { $size }.
page-two-values = Le formulaire indique à la fois « { $one } » et « { $other } » pour le champ { $property }. Choisissez une seule valeur.
page-one-key = Fournissez une seule clé : collez-la, ou sélectionnez son fichier.

label-class = classe
    .customer = type
label-creation = création
    .customer = date d’ouverture
label-activity = activité
    .customer = dernière activité
label-answer_due = échéance de réponse
    .customer = date de réponse prévue
label-waiting_since = début de l’attente
    .customer = début de l’attente
label-notes = notes
label-moderation = modération

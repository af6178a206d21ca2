page-report = Rapport
page-held-mail = Courriels retenus
page-views = Vues
page-all-views = Tous
page-view-open = Ouverts
page-view-mine = Les miens
page-view-unassigned = Non attribués
page-view-waiting = À nous de répondre
page-view-overdue = En retard
page-view-spam = Indésirables
page-many-people = Ces mots désignent aussi plus de { $count } personnes. Seules les { $count } plus pertinentes ont été recherchées.
page-untick-all = Tout décocher
page-tick-all = Tout cocher sur cette page
page-change-ticked-form = Modifier les tickets cochés
page-not-spam = Non indésirable
page-change-ticked = Modifier la sélection
page-mark-spam = Indésirable
page-delete = Supprimer
page-tick = Cocher { $item }
page-answer-due = réponse attendue d’ici le { $time }
page-overdue-by = { $span } de retard
page-time-left = encore { $span }
page-waiting-for = en attente depuis { $span }
page-waiting-since = depuis le { $time }
page-a-moment = un instant
page-new-assignee = Nouveau responsable
page-new-value = { $property } : nouvelle valeur
page-keep-assignee = responsable : ne pas changer
page-keep-value = { $property } : ne pas changer

page-also-on = Aussi sur { $items }
page-also-on-text = Chaque ticket reçoit le message et les champs que vous modifiez, mais garde ses propres valeurs pour { $properties }.
page-assignee = Responsable
page-assign = Attribuer
page-copied =
    { $class ->
        [ticket] En copie, sans suivre ce ticket
       *[other] En copie, sans suivre ce ticket ({ $class })
    }
page-add-person-named = Ajouter { $address }
page-add-person = Ajouter
page-for = Pour
page-for-hint =
    { $class ->
        [ticket] (l’adresse de la personne concernée par ce ticket, qui recevra le message ; vide pour vous-même)
       *[other] (l’adresse de la personne concernée par ce ticket « { $class } », qui recevra le message ; vide pour vous-même)
    }
page-standard-answer = Réponse type
page-standard-answer-choose = Réponse type…
page-insert = Insérer
page-inserted = La réponse est dans le formulaire, mais n’est pas encore envoyée. Vérifiez le texte et les champs.
page-internal-note = Note interne
page-line-is-text = Cette ligne est du texte : l’envoyer telle quelle
page-also-mailed-to = Il sera aussi envoyé à la personne indiquée dans « Pour », { $address }.
page-also-mailed = Il sera aussi envoyé à la personne indiquée dans « Pour ».
page-note-mailed-to-nobody = Une note ne sera envoyée par courriel à <b>personne</b>.
page-note-mailed-to = Une note sera envoyée par courriel à { $people }.
page-is-note = note interne
page-delivery-waiting = en attente
page-delivery-sent = envoyé
page-delivery-delayed = retardé
page-delivery-refused = refusé
page-delivery-bounced = retourné
page-delivery-not-sent = non envoyé
page-mail-to = Courriel à { $people }

page-subject-trust = (l’objet a le niveau de confiance <code>{ $trust }</code>)
page-change-trust = (au niveau de confiance <code>{ $trust }</code>)
page-trust-word-address = non vérifié
page-trust-word-self-key = même clé
page-trust-word-token = par réponse
page-trust-word-domain = vérifié
page-trust-word-admin-key = certifié
page-trust-why-address = Seul l’en-tête From indique l’expéditeur, et n’importe qui peut le falsifier.
page-trust-why-self-key = Signé avec la clé reçue avec le premier courriel de cet utilisateur.
page-trust-why-token = Répond à un courriel envoyé à ce seul utilisateur.
page-trust-why-domain = Garanti par le domaine de messagerie de l’expéditeur, par une autorité de certification reconnue, ou par un lien envoyé à son adresse.
page-trust-why-admin-key = Prouvé par une clé ou un lien dont un administrateur se porte garant.
page-session-trust = Niveau de confiance de vos actions ici : { $badge }
page-roles = Rôles
page-least-trust = Confiance minimale
page-trust = Confiance
page-token-relay = relais

page-partly-removed = Le retrait est effectué. Le contenu peut subsister aux emplacements signalés comme conservés.
page-merged = Les tickets sont fusionnés.
page-linked = Les tickets sont liés et non fusionnés, car ils n’ont pas les mêmes lecteurs.
page-released = Le courriel est libéré.
page-hidden-as-spam = Masqué comme indésirable. Vous pouvez le rétablir depuis la vue <a>Indésirables</a>.
page-is-spam = Ce ticket est masqué comme indésirable, et seuls les modérateurs le voient.
page-unlink = Délier
page-move-target = Classe ou adresse vers laquelle déplacer ce ticket
page-move-to = Déplacer vers…
page-merge-or-remove = Fusionner ou retirer
page-merge-target = Ticket dans lequel fusionner celui-ci
page-redact-hint = Un texte
page-redact-text = Texte à retirer
page-unlink-item = Délier { $item }
page-move = Déplacer
page-merge-into = Fusionner dans
page-redact = Caviarder
page-remove-message = Retirer ce message
page-delete-file-named = Supprimer { $file }
page-for-good = Cette action est irréversible.
page-out-of-reach = Elle est sans effet sur les courriels déjà envoyés et sur les sauvegardes antérieures.
page-removal-deleted = Ce qui sera supprimé
page-removal-changed = Ce qui sera modifié
page-removal-lost = Courriels retenus ou refusés qui seront perdus aussi
page-removal-kept = Ce qui sera conservé, et où le contenu peut subsister
page-mail-numbered = Courriel { $id }
page-place-change = Modification
page-place-item = Les échanges
page-place-values = Les propriétés
page-place-log-row = Une ligne du journal des courriels
page-place-raw-mail = Courriel brut
page-place-of-item = { $place } du ticket { $item }
page-more-places =
    { $count ->
        [one] Et { $count } autre. La commande en donne la liste complète avec <code>--dry-run</code>.
       *[other] Et { $count } autres. La commande en donne la liste complète avec <code>--dry-run</code>.
    }

page-outcome-is-created = ticket créé
page-outcome-is-updated = ticket mis à jour
page-outcome-is-duplicate = doublon
page-outcome-is-answered = réponse envoyée
page-outcome-is-ignored = ignoré
page-outcome-is-held = retenu
page-outcome-is-refused = refusé
page-outcome = Résultat
page-held-and-refused = Retenus et refusés
page-only-held = Retenus
page-only-refused = Refusés
page-withheld = (lecture non autorisée)
page-no-held-mail = Aucun courriel en attente.
page-no-sender = sans expéditeur
page-readers = Il peut être lu par { $people }
page-its-text = Son texte
page-why = Motif
page-held-from = Il indique { $address } comme expéditeur et est arrivé le { $time }.
page-held-from-nobody = Il n’indique aucun expéditeur et est arrivé le { $time }.
page-withheld-text = Vous pouvez libérer ou écarter ce courriel, mais pas le lire : il est destiné à un ticket, ou à une partie d’un ticket, que vous n’avez pas le droit de voir. Il peut être lu par { $people }.
page-no-text = (aucun texte lisible)
page-held-files = Fichiers : { $names }
page-release = Libérer
page-discard = Écarter

page-period = Du { $since } au { $until }
page-open-at-end = Ouverts en fin de période
page-still-open = Ouverts
page-opened = Créés
page-closed = Fermés
page-periods = Périodes
page-since = Début
page-until = Fin
page-by = Par
page-week-only = semaine seulement
page-show = Afficher
page-answer-median = Première réponse, médiane
page-close-median = Fermeture, médiane
page-answered-in-time = Réponses dans les délais
page-items-by-week = Tickets par semaine
page-answer-by-week = Première réponse par semaine
page-median = Médiane
page-by-week = Par semaine
page-most-within = 90 % sous { $span }
page-some-of-all = { $count } sur { $all }
page-count-chart = Tickets créés et fermés chaque semaine. Les chiffres figurent dans le tableau ci-dessous.
page-answer-chart = Délai médian de première réponse pour chaque semaine. Les chiffres figurent dans le tableau ci-dessous.
page-by-property = Par { $property }
page-more-groups =
    { $count ->
        [one] { $count } autre groupe n’est pas affiché ici. La commande et l’API les donnent tous.
       *[other] { $count } autres groupes ne sont pas affichés ici. La commande et l’API les donnent tous.
    }
page-week-of = Semaine du
page-more-weeks =
    { $count ->
        [one] { $count } semaine antérieure n’est pas affichée ici, mais compte dans les totaux.
       *[other] { $count } semaines antérieures ne sont pas affichées ici, mais comptent dans les totaux.
    }
page-report-footnote = Les semaines commencent le lundi : la première et la dernière peuvent donc être incomplètes. Seul ce que vous avez le droit de voir est compté.
page-first-answer = Première réponse
page-to-close = Fermeture
page-column-median = médiane
page-column-most = 90 % sous
page-in-time = Dans les délais
page-empty-period = Rien sur cette période.
page-days =
    { $count ->
        [one] { $count } jour
       *[other] { $count } jours
    }
page-weeks =
    { $count ->
        [one] { $count } semaine
       *[other] { $count } semaines
    }
page-bar = { $series }, semaine du { $week } : { $value }
page-no-group = (néant)
page-share = { $percent } %
page-in-seconds = { $seconds } s
page-in-minutes = { $minutes } min
page-in-hours = { $hours } h
page-in-hours-and-minutes = { $hours } h { $minutes } min
page-in-days = { $days } j
page-in-days-and-hours = { $days } j { $hours } h

page-choose-answer = Choisissez d’abord une réponse type dans la liste.
page-answer-unfit = Cette réponse donne au champ { $property } la valeur « { $value } », impossible pour ce ticket.
page-merge-question = Fusionner { $from } dans { $into } ?
page-merge-text = Le ticket { $into } reçoit les messages et les abonnés du ticket { $from }.
page-link-text = Les deux tickets n’ont pas les mêmes lecteurs : ils seront donc seulement liés. Un lien peut être retiré par la suite.
page-merge = Fusionner
page-link-them = Les lier
page-move-question = Déplacer { $item } vers { $class } ({ $address }) ?
page-move-widens = Davantage de personnes pourraient alors le lire. Vous pourrez le remettre à sa place, mais ce qui aura été lu le restera.
page-move-narrows = Il n’aurait aucun nouveau lecteur.
page-redact-question = Retirer « { $text } » du ticket { $item } ?
page-redact-consequence = Ce texte sera remplacé partout dans le ticket. Les courriels bruts qui le contiennent seront supprimés, de même que les fichiers non textuels où il figure.
page-redact-confirm = Retirer le texte
page-remove-message-question = Retirer ce message (écrit par { $user }) ?
page-remove-message-text = Il commence par « { $text } ». Ses fichiers et les passages qui le citent disparaîtront aussi.
page-remove-message-confirm = Retirer le message
page-delete-file-question = Supprimer { $file } ?
page-delete-file-text = Toutes ses copies dans le ticket { $item } seront supprimées, ainsi que les courriels bruts qui l’ont apporté.
page-delete-file-confirm = Supprimer le fichier
page-delete-question = Supprimer { $items } ?
page-delete-text = Tous les messages, fichiers et courriels bruts disparaîtront aussi.
page-tick-first = Cochez d’abord de 1 à { $most } tickets.
page-choose-change = Choisissez ce qu’il faut modifier.
page-discard-withheld-question = Écarter ce courriel ?
page-discard-question = Écarter « { $subject } » ?
page-discard-text = Son expéditeur, { $address }, n’en sera pas informé.
page-discard-text-no-sender = Il n’indique aucun expéditeur : personne n’en sera donc informé.
page-discard-confirm = Écarter le courriel
page-choose-trust = Choisissez un niveau de confiance dans la liste.

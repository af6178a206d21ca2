letter-from = { $author } (via { $desk })

letter-greeting = Bonjour,
letter-received =
    Bonjour,

    Merci pour votre message. Votre demande est enregistrée sous le n° { $reference }, et nous y donnerons suite.
letter-follow = Vous pouvez suivre votre demande ici :
letter-reply = Pour ajouter une précision, il vous suffit de répondre à ce courriel.
letter-name-it = Merci de rappeler le n° { $reference } lorsque vous nous contactez au sujet de cette demande.
letter-reference = Demande n° { $reference }{ "\u00A0" }

letter-passed-on = Votre courriel nous a été transmis. Votre demande porte le n° { $reference }. Vous avez écrit :
letter-opened-for-you = Nous avons ouvert pour vous la demande n° { $reference }.
letter-joined = Vous recevez désormais les courriels concernant la demande n° { $reference }.
letter-news = Il y a du nouveau concernant la demande n° { $reference }.
letter-subject = Objet : { $subject }
letter-began-with = { $author } avait d’abord écrit :
letter-file = Pièce jointe : { $name }
letter-large-file = Le fichier { $name } est trop volumineux pour un courriel. Vous pouvez le télécharger ici :
letter-lost-file = Le fichier { $name } est trop volumineux pour un courriel et n’a pas pu être joint.

letter-status = { $state ->
    [closed] Nous avons clôturé votre demande.
   *[open] { $status ->
        [waiting] Nous attendons votre réponse.
       *[other] Nouveau statut de votre demande : { $label }.
    }
}
letter-set = { $name ->
    [title] Nouvel objet : { $value }
    [assignedto] { $value } s’occupe désormais de votre demande.
    [superseder] Le traitement se poursuit dans la demande n° { $value }.
   *[other] La rubrique « { $label } » indique désormais : { $value }
}
letter-cleared = Nous avons effacé le contenu de la rubrique « { $label } ».
letter-added = { $name ->
    [nosy] Les courriels concernant cette demande sont désormais aussi envoyés à { $values }.
   *[other] Ajout dans la rubrique « { $label } » : { $values }.
}
letter-removed = { $name ->
    [nosy] Les courriels concernant cette demande ne sont plus envoyés à { $values }.
   *[other] Retrait de la rubrique « { $label } » : { $values }.
}

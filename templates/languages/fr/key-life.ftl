key-words = clé clés clef clefs cle cles certificat certificats pgp openpgp gpg gnupg expiration expirations
key-update-words = nouveau nouvelle actualisée actualisé prolongée prolongé renouvelée renouvelé joint jointe
subject-key-news = Au sujet de votre clé
key-news-updated = Votre clé { $fingerprint } a été mise à jour.
key-news-revoked = Votre clé { $fingerprint } est révoquée et n’est plus prise en compte.
key-news-subkey-revoked = Une sous-clé de votre clé { $fingerprint } est révoquée et n’est plus prise en compte.
key-news-successor = Votre nouvelle clé { $fingerprint } attend l’approbation d’un administrateur, qui est informé que votre ancienne clé la garantit.
key-news-pending = Votre clé { $fingerprint } est enregistrée, et sera prise en compte dès qu’un administrateur l’aura approuvée.
key-news-not-filed = Le reste de votre courriel n’a pas été enregistré. S’il contenait autre chose, veuillez l’envoyer dans un courriel à part.
remark-key-not-taken = Une clé de votre courriel n’a pas été acceptée. Elle est enregistrée avec le reste, où d’autres peuvent la lire.
remark-nothing-revoked = Aucune clé n’a été révoquée. "/revoke" doit figurer seul sur sa ligne, dans un courriel entièrement signé avec la clé à révoquer.

subject-successor = { $username } : une nouvelle clé attend d’être approuvée
successor-vouched = { $username } a envoyé une nouvelle clé, dans un courriel signé avec sa clé approuvée { $old } :
successor-waits = Quiconque aurait volé l’ancienne clé pourrait en faire autant : la nouvelle n’est donc pas encore prise en compte. Si son authenticité ne fait aucun doute, approuvez-la :

subject-own-key-expiry = La clé de { $tracker } expire bientôt
own-key-expiry = Cette clé de { $tracker } expire le { $day }. Ensuite, personne ne pourra plus lui envoyer de courriel chiffré :
own-key-expiry-remedy = { $kind ->
    [smime] Placez un nouveau certificat et sa clé en tête de smime.certificate et de smime.key, conservez les anciens, puis rechargez la configuration.
   *[openpgp] Importez une copie prolongée avec "postern tracker-key import", ou exécutez "postern tracker-key generate --replace".
}

subject-key-expiry = Votre clé pour { $tracker } expire bientôt
key-expiry = Votre clé ci-dessous, ou une sous-clé dont elle a besoin, expire le { $day }. Ensuite, { $tracker } ne pourra plus l’utiliser comme aujourd’hui :
key-expiry-remedy = { $kind ->
    [smime] Procurez-vous un nouveau certificat, et envoyez-le en pièce jointe à { $address }, dans un courriel signé avec l’ancien.
   *[openpgp] Prolongez la clé ou créez-en une nouvelle, et envoyez-la en pièce jointe à { $address }, dans un courriel signé avec l’ancienne.
}
key-expiry-remedy-unapproved = Prolongez-la ou remplacez-la, puis remettez le résultat à un administrateur de { $tracker }.
key-expiry-upload = Vous pouvez aussi déposer le fichier ici :

page-our-keys = Nos clés
page-our-keys-text = Elles vous permettent de chiffrer les courriels que vous nous envoyez et de vérifier nos signatures.
page-download-key = Télécharger
page-key-ends = valable jusqu’au { $day }
page-key-lasts = n’expire pas
page-key-vouched = La clé approuvée <code>{ $fingerprint }</code> l’a garantie dans un courriel signé.
page-key-vouched-once = La clé <code>{ $fingerprint }</code> l’a garantie, mais n’est plus approuvée.

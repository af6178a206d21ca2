key-words = clé clés clef clefs cle cles certificat certificats pgp openpgp gpg gnupg expiration expirations
subject-key-news = Nous avons reçu votre clé
key-news-updated = Votre clé { $fingerprint } a été mise à jour.
key-news-revoked = Votre clé { $fingerprint } est révoquée et n’est plus prise en compte.
key-news-subkey-revoked = Une sous-clé de votre clé { $fingerprint } est révoquée et n’est plus prise en compte.
key-news-successor = Votre nouvelle clé { $fingerprint } attend l’approbation d’un administrateur, qui est informé que votre ancienne clé la garantit. D’ici là, continuez d’utiliser l’ancienne.
key-news-pending = Votre clé { $fingerprint } est enregistrée, et sera prise en compte dès qu’un administrateur l’aura approuvée.
key-news-not-filed = Le reste de votre courriel n’a pas été enregistré. S’il contenait autre chose, veuillez le renvoyer sans la clé.
remark-key-not-taken = Une clé contenue dans votre courriel n’a pas été acceptée.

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
key-expiry = Votre clé ci-dessous expire le { $day }. Ensuite, { $tracker } n’acceptera plus ses signatures et ne l’utilisera plus pour chiffrer :
key-expiry-remedy = { $kind ->
    [smime] Procurez-vous un nouveau certificat, et envoyez-le en pièce jointe à { $address }, dans un courriel signé avec l’ancien.
   *[openpgp] Prolongez la clé ou créez-en une nouvelle, et envoyez-la en pièce jointe à { $address }, dans un courriel signé avec l’ancienne.
}
key-expiry-upload = Vous pouvez aussi déposer le fichier ici :

page-our-keys = Nos clés
page-our-keys-text = Elles vous permettent de chiffrer les courriels que vous nous envoyez et de vérifier nos signatures.
page-download-key = Télécharger
page-key-ends = valable jusqu’au { $day }
page-key-lasts = n’expire pas
page-key-vouched = La clé approuvée <code>{ $fingerprint }</code> l’a garantie dans un courriel signé.
page-key-vouched-once = La clé <code>{ $fingerprint }</code> l’a garantie, mais n’est plus approuvée.

key-is-revoked = est révoquée
key-has-expired = a expiré
key-is-weak = est trop faible ({ $cause })
key-cannot-sign = ne permet pas de signer ({ $cause })

key-unusable = la clé est inutilisable, car { $fault }
key-other-version = elle est en version { $version }, et seules les versions 4 et 6 sont prises en charge
key-other-algorithm = son algorithme n’est pas pris en charge ({ $cause })
key-damaged = elle est endommagée ({ $cause })
key-too-long = ses nombres sont trop longs : RSA est limité à 8192 bits
key-too-many-signatures = elle porte plus de { $most } autosignatures
key-bad-self-signature = son autosignature ne peut pas être vérifiée ({ $cause })
key-no-user-id = elle n’a aucun identifiant d’utilisateur autosigné
key-kinds-that-work = Les clés créées par "gpg --quick-generate-key NAME future-default" conviennent.
key-no-encryption-subkey = elle n’a pas de sous-clé de chiffrement
key-cannot-unlock = elle ne peut pas être déverrouillée ({ $cause })
key-for-anonymous = anonymous ne peut pas avoir de clé
key-several-in-file = le fichier contient { $count } clés
key-export-one = Exportez seulement la clé voulue.
key-private = le fichier contient une clé privée
key-give-public = Fournissez la clé publique : gpg --export --armor.
key-none-in-file = le fichier ne contient ni clé publique OpenPGP ni certificat S/MIME utilisables
key-how-to-export = Exportez une clé avec gpg --export --armor, ou un certificat dans un fichier .cer ou .pem.
key-with-fingerprint = une clé ayant l’empreinte « { $fingerprint } »
key-of-several = cette clé est enregistrée pour { $users }
key-name-user = Précisez l’utilisateur avec --user.
key-revoked = cette clé est révoquée
key-add-new = Ajoutez une nouvelle clé.
key-cannot-encrypt = cette clé ne permet pas de chiffrer ({ $cause }). Faute d’une autre, { $username } ne recevra que de simples avis pour les tickets confidentiels
    .customer = cette clé ne permet pas de chiffrer ({ $cause }). Faute d’une autre, { $username } ne recevra que de simples avis pour les demandes confidentielles
key-revoked-twin = le certificat révoqué { $fingerprint } a la même clé privée. Quiconque la détient peut signer en tant que { $username }
key-names-no-address = ce certificat ne mentionne aucune adresse de { $username }
key-earns-nothing = les signatures de cette clé ne comptent pas ({ $fault })
key-shared = cette clé est aussi enregistrée pour { $holders }. Quiconque la détient peut signer en tant que { $username } et lire les courriels chiffrés destinés à { $username }
key-too-large = Une clé ne peut pas dépasser { $kibibytes } Kio. Exportez-la avec --export-options export-minimal.
keys-waiting = { $count ->
    [one] { $count } de vos clés attend d’être approuvée
   *[other] { $count } de vos clés attendent d’être approuvées
}
key-remove-one = Retirez-en d’abord une.
key-not-yours = vous n’avez pas de clé « { $fingerprint } »
key-stays-on-record = une clé révoquée reste enregistrée, afin qu’elle ne puisse pas être ajoutée de nouveau

certificate-is-revoked = est révoqué
certificate-on-list = a été révoqué par son autorité de certification
certificate-has-expired = a expiré le { $day }
certificate-not-yet-valid = n’est valable qu’à partir du { $day }
certificate-is-weak = est trop faible ({ $cause })
certificate-other-algorithm = a une clé qui n’est pas prise en charge ({ $algorithm })
certificate-critical = a une extension critique qui n’est pas prise en charge ({ $extension })
certificate-not-for-mail = n’est pas destiné à la protection des courriels
certificate-cannot-sign = n’est pas destiné à la signature
certificate-cannot-encrypt = n’est pas destiné au chiffrement
certificate-no-authority = n’est pas autorisé à émettre des certificats
certificate-path-too-long = n’admet pas autant d’autorités subordonnées
certificate-other-names = n’est pas autorisé à garantir ces noms
certificate-unvouched = n’est plus garanti, car { $doubt }

smime-certificate-unfit = le certificat { $fingerprint } { $fault }
smime-no-certificate = la signature est arrivée sans son certificat ({ $id }), qui n’est pas enregistré pour cet expéditeur
smime-other-algorithm = l’algorithme de la signature n’est pas pris en charge ({ $algorithm })
smime-undated = la signature n’est pas datée et aucun en-tête Date n’est signé, son ancienneté est donc inconnue
signature-unvouched = aucun administrateur n’a approuvé le certificat { $fingerprint }, et { $doubt }

smime-no-authority = il n’a pas été émis par une autorité de certification reconnue par ce service
smime-other-purpose = il ne mentionne pas la protection des courriels parmi ses usages
smime-other-address = il ne mentionne pas l’adresse de l’expéditeur
smime-authority-unfit = le certificat de son autorité « { $name } » { $fault }
smime-list-stale = la liste de révocation dont ce service dispose pour son autorité « { $name } » est périmée depuis le { $day }
smime-list-unverified = ce service n’a, pour l’autorité « { $name } », aucune liste de révocation complète dont la signature soit valide

smime-this-certificate = le certificat { $fault }
smime-none-in-file = le fichier ne contient aucun certificat lisible
smime-how-to-export = Exportez le certificat sans sa clé privée, dans un fichier .cer, .pem ou .p7b.

smime-no-key = Il est chiffré avec S/MIME, et ce service n’a pas de certificat. Envoyez-le sans le chiffrer.
smime-undecryptable = Chiffrez-le de nouveau, en S/MIME et AES, avec le certificat actuel de ce service.
smime-not-whole = Un contenu S/MIME n’est déchiffré que s’il constitue tout le courriel. Chiffrez-le de nouveau, et envoyez-le sans rien y ajouter.

"""Certificates for loopback, made afresh for each test run."""

import datetime
import ipaddress

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519


def self_signed(folder, name, key=None, days=(-1, 1)):
    """The paths of a certificate, which is its own authority, and of its key. `days` count from now."""
    key = key or ec.generate_private_key(ec.SECP256R1())
    hosts = [x509.DNSName("localhost"), x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]
    return _save(folder, name, _certificate(name, key, name, key, hosts, days), key)


def issued(folder, name, host, issuers_days=(-1, 1)):
    """Like `self_signed`, but an intermediate authority signs it, and follows it in the file."""
    key, issuers_key, roots_key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(3))
    own = _certificate(name, key, "issuer", issuers_key, [host], (-1, 1))
    return _save(folder, name, own + _certificate("issuer", issuers_key, "root", roots_key, [], issuers_days), key)


def _certificate(name, key, issuer, issuers_key, hosts, days):
    names = (x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, each)]) for each in (issuer, name))
    dates = (datetime.datetime.now(datetime.UTC) + datetime.timedelta(each) for each in days)
    builder = x509.CertificateBuilder(*names, key.public_key(), x509.random_serial_number(), *dates)
    builder = builder.add_extension(x509.BasicConstraints(name == issuer or not hosts, None), True)
    if hosts:
        builder = builder.add_extension(x509.SubjectAlternativeName(hosts), False)
    digest = None if isinstance(issuers_key, ed25519.Ed25519PrivateKey) else hashes.SHA256()
    return builder.sign(issuers_key, digest).public_bytes(serialization.Encoding.PEM)


def _save(folder, name, chain, key):
    paths = folder / f"{name}.crt", folder / f"{name}.key"
    paths[0].write_bytes(chain)
    paths[1].write_bytes(
        key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return paths

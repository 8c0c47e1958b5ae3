package io.freshet.gateway.mqtt;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.hivemq.client.mqtt.MqttClientSslConfig;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** TLS settings from PEM files, the form in which MQTT brokers hand them out. */
final class PemTlsConfig {
  private static final char[] NO_PASSWORD = {};

  private PemTlsConfig() {}

  /** Builds the settings. With them the client also verifies the broker's host name. */
  static MqttClientSslConfig config(
      @Nullable Path authorities, @Nullable Path certificate, @Nullable Path key) {
    if (certificate == null && key != null) {
      throw new BadInputException("--mqtt-key needs --mqtt-cert");
    }
    try {
      return MqttClientSslConfig.builder()
          .trustManagerFactory(authorities == null ? null : trust(authorities))
          .keyManagerFactory(
              certificate == null ? null : identity(certificate, key == null ? certificate : key))
          .build();
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw new BadInputException(
          "the TLS files cannot be used ("
              + UserText.printable(String.valueOf(e.getMessage()))
              + "); check that they are whole, and that --mqtt-key belongs to --mqtt-cert",
          e);
    }
  }

  private static TrustManagerFactory trust(Path file) throws GeneralSecurityException, IOException {
    KeyStore store = emptyStore();
    for (Certificate authority : certificates("--mqtt-ca", file)) {
      store.setCertificateEntry("authority-" + store.size(), authority);
    }
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    return trust;
  }

  private static KeyManagerFactory identity(Path certificate, Path keyFile)
      throws GeneralSecurityException, IOException {
    List<Certificate> chain = certificates("--mqtt-cert", certificate);
    String remedy = "write it unencrypted with: openssl pkcs8 -topk8 -nocrypt -in OLD -out NEW";
    byte[] encoded = pemBlocks("--mqtt-key", keyFile, "PRIVATE KEY", remedy).get(0);
    PrivateKey key =
        KeyFactory.getInstance(chain.get(0).getPublicKey().getAlgorithm())
            .generatePrivate(new PKCS8EncodedKeySpec(encoded));
    KeyStore store = emptyStore();
    store.setKeyEntry("gateway", key, NO_PASSWORD, chain.toArray(Certificate[]::new));
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, NO_PASSWORD);
    return keys;
  }

  private static List<Certificate> certificates(String flag, Path file)
      throws GeneralSecurityException {
    CertificateFactory factory = CertificateFactory.getInstance("X.509");
    List<Certificate> certificates = new ArrayList<>();
    for (byte[] block : pemBlocks(flag, file, "CERTIFICATE", "name a PEM file")) {
      certificates.add(factory.generateCertificate(new ByteArrayInputStream(block)));
    }
    return certificates;
  }

  private static List<byte[]> pemBlocks(String flag, Path file, String kind, String remedy) {
    String place = flag + " " + UserText.quoted(file.toString());
    List<byte[]> pemBlocks;
    try {
      pemBlocks =
          Pattern.compile("-----BEGIN " + kind + "-----([^-]+)-----END")
              .matcher(Files.readString(file, ISO_8859_1))
              .results()
              .map(block -> Base64.getMimeDecoder().decode(block.group(1)))
              .toList();
    } catch (IOException e) {
      throw new BadInputException("cannot read it; check the path and the permissions", e)
          .at(place);
    }
    if (pemBlocks.isEmpty()) {
      throw new BadInputException("it has no BEGIN " + kind + " line; " + remedy).at(place);
    }
    return pemBlocks;
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    return store;
  }
}

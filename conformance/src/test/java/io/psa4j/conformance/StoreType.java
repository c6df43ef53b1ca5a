package io.psa4j.conformance;

/** The two KeyStore types, as the tests name them to the JDK's tools. */
enum StoreType {
  FILE("PSA", "keys.psa", "keys.psa"),
  LIVE("PSA-ITS", "NONE", "store/store.log");

  final String jcaName;
  final String keystore;

  /** The file that holds the keys. */
  final String medium;

  StoreType(String jcaName, String keystore, String medium) {
    this.jcaName = jcaName;
    this.keystore = keystore;
    this.medium = medium;
  }

  String options() {
    return " -keystore " + keystore + " -storetype " + jcaName;
  }
}

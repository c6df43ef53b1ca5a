package io.psa4j.conformance.compatibility;

/** What a store stands on. Together these have every root key, medium and anchor. */
enum Layout {
  /** A file of the type PSA. All the others are live stores. */
  FILE(Root.PASSWORD, Place.DIRECTORY, Place.DIRECTORY),
  PASSWORD_IN_A_DIRECTORY(Root.PASSWORD, Place.DIRECTORY, Place.DIRECTORY),
  KEY_FILE_IN_TWO_DATABASES(Root.KEY_FILE, Place.DATABASE, Place.DATABASE),
  TOKEN_IN_A_DATABASE(Root.TOKEN, Place.DATABASE, Place.DIRECTORY),
  TPM_AS_ROOT_AND_ANCHOR(Root.TPM, Place.DIRECTORY, Place.TPM);

  enum Root {
    PASSWORD,
    KEY_FILE,
    TOKEN,
    TPM
  }

  enum Place {
    DIRECTORY,
    DATABASE,
    TPM
  }

  final Root root;
  final Place medium;
  final Place anchor;

  Layout(Root root, Place medium, Place anchor) {
    this.root = root;
    this.medium = medium;
    this.anchor = anchor;
  }
}

package io.psa4j.internal.store.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

/** The kinds of sealed file, each with its magic number and the way out of each refusal. */
public enum StoreKind {
  LIVE(
      "PSA4JITS",
      "live store",
      "Run 'psa restore' with a backup; without one, 'psa backup --salvage' saves what is"
          + " readable.",
      "Put the latest copy back, or run 'psa adopt --accept-older' to go on from this one.",
      "Name its directory in psa.store and use the store type PSA-ITS."),
  PROTECTED(
      "PSA4JPRS",
      "protected storage",
      "Run 'psa restore' with a backup; without one, 'psa backup --salvage' saves what is"
          + " readable.",
      "Put the latest copy back, or run 'psa adopt --accept-older' to go on from this one.",
      "It opens only through the live store that it belongs to."),
  FILE(
      "PSA4JKEY",
      "key store file",
      "Run 'psa recover --keystore FILE' to bring back the last saved copy, or use a backup.",
      "The cause may be that a copy of it was changed: 'psa adopt --separate --keystore FILE' lets"
          + " both live on. If it is the only one, run 'psa recover --keystore FILE' to bring back"
          + " the latest version, or 'psa adopt --accept-older --keystore FILE' to go on from this"
          + " one.",
      "Open it with the store type PSA."),
  SPARE(
      "PSA4JSPR",
      "spare copy of a master key",
      "It is written anew when its store is next opened.",
      "",
      "It holds no keys, and serves 'psa backup --salvage' from its place beside the store."),
  BACKUP("PSA4JBAK", "backup", "Use another backup.", "", "Bring it back with 'psa restore'."),
  PLACEHOLDER(
      "PSA4JREF",
      "placeholder for the live store",
      "It holds no keys: delete it, or replace it with another placeholder.",
      "",
      "Open it with the store type PSA-ITS.");

  private final String magic;
  final String noun;
  final String ifDamaged;
  final String ifRolledBack;
  final String howToOpen;

  StoreKind(String magic, String noun, String ifDamaged, String ifRolledBack, String howToOpen) {
    this.magic = magic;
    this.noun = noun;
    this.ifDamaged = ifDamaged;
    this.ifRolledBack = ifRolledBack;
    this.howToOpen = howToOpen;
  }

  byte[] magic() {
    return magic.getBytes(US_ASCII);
  }
}

package io.psa4j.conformance.bench;

import static io.psa4j.conformance.bench.task.Contender.ACCP;
import static io.psa4j.conformance.bench.task.Contender.BC;
import static io.psa4j.conformance.bench.task.Contender.CONSCRYPT;
import static io.psa4j.conformance.bench.task.Contender.DISK;
import static io.psa4j.conformance.bench.task.Contender.JDK;
import static io.psa4j.conformance.bench.task.Contender.PKCS12;
import static io.psa4j.conformance.bench.task.Contender.PSA;
import static io.psa4j.conformance.bench.task.Contender.PSA_JAVA;
import static io.psa4j.conformance.bench.task.Contender.SOFTHSM;
import static io.psa4j.conformance.bench.task.Contender.TINK;

import io.psa4j.conformance.bench.task.ColdStartTask;
import io.psa4j.conformance.bench.task.Contender;
import io.psa4j.conformance.bench.task.HandshakeTask;
import io.psa4j.conformance.bench.task.ImportTask;
import io.psa4j.conformance.bench.task.KeytoolTask;
import io.psa4j.conformance.bench.task.StoreTask;
import io.psa4j.conformance.bench.task.StoreTask.Action;
import io.psa4j.conformance.bench.task.Task;
import io.psa4j.conformance.bench.task.Workload;
import io.psa4j.conformance.bench.task.WorkloadTask;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What is timed. */
@SuppressWarnings("ImmutableEnumChecker") // Tasks hold no state, and the lists cannot change.
enum Row {
  SHA256_64("SHA-256, 64 B", Workload.SHA_256, 64),
  SHA256_16K("SHA-256, 16 KiB", Workload.SHA_256, 16384),
  HMAC_64("HMAC-SHA-256, 64 B", Workload.HMAC, 64),
  GCM_64("AES-256-GCM, 64 B", Workload.AES_GCM, 64),
  GCM_16K("AES-256-GCM, 16 KiB", Workload.AES_GCM, 16384),
  CHACHA_16K("ChaCha20-Poly1305, 16 KiB", Workload.CHACHA20_POLY1305, 16384),
  P256_SIGN("P-256 sign", Workload.P256_SIGN, 64),
  P256_VERIFY("P-256 verify", Workload.P256_VERIFY, 64),
  P256_ECDH("P-256 ECDH", Workload.P256_ECDH, 0),
  X25519("X25519", Workload.X25519, 0),
  ED25519_SIGN("Ed25519 sign", Workload.ED25519_SIGN, 64),
  RSA_SIGN("RSA-2048 sign", Workload.RSA_SIGN, 64),

  THREADS_HMAC(HMAC_64),
  THREADS_GCM(GCM_16K),
  THREADS_P256(P256_SIGN),

  TLS(
      Group.TLS,
      "Full TLS 1.3 handshake",
      new HandshakeTask(),
      Plan.LONGEST,
      PSA,
      PSA_JAVA,
      PKCS12),

  GET_USED("`getKey` of 10,000, once used", Action.GET_USED, 1, Plan.SHORT, PSA, PKCS12),
  GET_FIRST(
      "`getKey` of 10,000, first use", Action.GET_FIRST, 1, Plan.shots(1, 10, 9), PSA, PKCS12),
  ADD_10K("Adding a key to 10,000", Action.ADD, 1, Plan.shots(1, 8, 9), PSA, PKCS12, DISK),
  ADD_100K("Adding a key to 100,000", Action.ADD, 10, Plan.shots(1, 8, 9), PSA),
  OPEN_10K("Opening 10,000 keys", Action.OPEN, 1, Plan.shots(1, 2, 5), PSA, PKCS12),
  OPEN_100K("Opening 100,000 keys", Action.OPEN, 10, Plan.shots(1, 2, 5), PSA),
  IMPORT(
      Group.STORES,
      "Importing 10,000 keys, each key",
      new ImportTask(false),
      Plan.shots(1, 6, 7),
      PSA,
      PKCS12),
  IMPORT_COLD(
      Group.STORES,
      "The same as a JVM's first work, each key",
      new ImportTask(false),
      Plan.shots(3, 0, 1),
      PSA),
  IMPORT_COMMAND(
      Group.STORES,
      "`psa import` of 10,000 in PEM, each key",
      new ImportTask(true),
      Plan.shots(1, 0, 1),
      PSA),

  KEYTOOL(Group.START, "`keytool -list`", new KeytoolTask(), Plan.shots(1, 1, 11), PSA, PKCS12),
  COLD_START(
      Group.START,
      "Creating and registering the provider",
      new ColdStartTask(),
      Plan.shots(5, 0, 1),
      PSA,
      BC);

  /** The tables of the report. */
  enum Group {
    PRIMITIVES("Primitives"),
    THREADS("Two threads on one key"),
    TLS("TLS"),
    STORES("Key stores, psa4j's in a heap of 128 MB except to import"),
    START("Starting");

    final String title;

    Group(String title) {
      this.title = title;
    }

    List<Row> rows() {
      return Arrays.stream(Row.values()).filter(row -> row.group == this).toList();
    }
  }

  final Group group;
  final String title;
  final Task task;
  final Plan plan;
  final List<Contender> contenders;

  /** The same work on one thread, if this row has two. */
  final @Nullable Row alone;

  Row(String title, Workload workload, int length) {
    this(
        Group.PRIMITIVES,
        title,
        new WorkloadTask(workload, length),
        workload.isPublicKey() ? Plan.LONG : Plan.SHORT,
        null,
        List.of(PSA, PSA_JAVA, JDK, BC, ACCP, CONSCRYPT, TINK, SOFTHSM));
  }

  Row(String title, Action action, int scale, Plan plan, Contender... contenders) {
    this(Group.STORES, title, new StoreTask(action, scale), plan, contenders);
  }

  Row(Group group, String title, Task task, Plan plan, Contender... contenders) {
    this(group, title, task, plan, null, List.of(contenders));
  }

  Row(Row alone) {
    this(
        Group.THREADS,
        alone.title,
        alone.task,
        alone.plan.withTwoThreads(),
        alone,
        List.of(PSA, JDK, BC, ACCP, CONSCRYPT, TINK));
  }

  Row(
      Group group,
      String title,
      Task task,
      Plan plan,
      @Nullable Row alone,
      List<Contender> contenders) {
    this.group = group;
    this.title = title;
    this.task = task;
    this.plan = plan;
    this.alone = alone;
    this.contenders = contenders;
  }

  String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}

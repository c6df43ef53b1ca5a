package io.psa4j.internal.backend.tpm;

/** Every command that psa4j sends to a TPM. */
enum TpmCommand {
  EVICT_CONTROL(0x120),
  NV_UNDEFINE_SPACE(0x122),
  NV_DEFINE_SPACE(0x12a),
  CREATE_PRIMARY(0x131),
  NV_WRITE(0x137),
  NV_READ(0x14e),
  CREATE(0x153),
  LOAD(0x157),
  UNSEAL(0x15e),
  FLUSH_CONTEXT(0x165),
  NV_READ_PUBLIC(0x169),
  POLICY_COMMAND_CODE(0x16c),
  POLICY_OR(0x171),
  READ_PUBLIC(0x173),
  START_AUTH_SESSION(0x176),
  GET_CAPABILITY(0x17a);

  final int code;

  TpmCommand(int code) {
    this.code = code;
  }

  /** Returns whether it answers with the handle of something that must be flushed. */
  boolean loads() {
    return this == CREATE_PRIMARY || this == LOAD || this == START_AUTH_SESSION;
  }
}

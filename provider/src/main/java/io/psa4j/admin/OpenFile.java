package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.keyring.FormerEntries;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.Host;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A key store file for the time of one piece of work. Each change saves it. */
final class OpenFile implements Backing, AutoCloseable {
  private final SealedFile file;
  private final StoredKeyring keyring;
  private final Host host;
  private final PasswordRoot password;
  private final Path path;
  private final @Nullable Path saveTo;
  private final List<PasswordRoot> earlier = new ArrayList<>();
  private final AtomicInteger erasures = new AtomicInteger();
  private Anchor.Head saved;

  /** With no path to save to, the file is only read. */
  OpenFile(SealedFile file, Host host, PasswordRoot password, Path path, @Nullable Path saveTo)
      throws PsaException {
    this.path = path;
    this.file = file;
    this.keyring = StoredKeyring.withoutDestroyKey(file.contents(), Settings.DEFAULT_CLIENT_ID);
    this.host = host;
    this.password = password;
    this.saveTo = saveTo;
    this.saved = file.contents().read(View::head);
  }

  /** Links stay in the path, since they are how a deployment moves a file. */
  @Override
  public String file() throws PsaException {
    Path absolute = path.toAbsolutePath();
    try {
      if (!host.disk().isRegularFile(absolute)) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            Text.quote(path)
                + " is a pipe or a device, where no program would find the key again. Name the file"
                + " itself.");
      }
      // After a link, two dots do not undo the name before them.
      Path shorter = absolute.normalize();
      return (host.disk().canonical(shorter).equals(host.disk().canonical(absolute))
              ? shorter
              : absolute)
          .toString();
    } catch (IOException e) {
      throw IoFailures.explain("the key store file " + Text.quote(path), e);
    }
  }

  @Override
  public UUID storeId() {
    return file.head().orElse(saved).store();
  }

  @Override
  public StoredKeyring keyring() {
    return keyring;
  }

  @Override
  public synchronized <T> T durably(Change<T> change) throws PsaException {
    if (saveTo == null) {
      throw new PsaException(
          Status.BAD_STATE,
          "The key store file was opened to be read. Change it inside KeyStoreFile.edit.");
    }
    // The working copy refuses this once the work has ended, and the file's lock with it.
    file.contents().read(View::head);
    T result = change.apply();
    save(saveTo);
    return result;
  }

  private void save(Path path) throws PsaException {
    Anchor.Head head = file.contents().read(View::head);
    if (!head.equals(saved)) {
      try {
        file.saveTo(path, password);
      } catch (PsaException e) {
        // The caller has been told that the change failed, so no later save may carry it.
        file.contents().close();
        throw e;
      }
      saved = head;
    }
  }

  @Override
  public synchronized FormerEntries formerEntries(List<char[]> earlierPasswords)
      throws PsaException {
    List<PasswordRoot> roots = new ArrayList<>();
    for (char[] each : earlierPasswords) {
      PasswordRoot root = host.password(each);
      earlier.add(root);
      roots.add(root);
    }
    return new FormerEntries(file, roots, erasures);
  }

  @Override
  public synchronized void close() {
    earlier.forEach(PasswordRoot::close);
    file.contents().close();
  }
}

package experiment

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// lockFolder takes a lock that the system releases when the process ends, however it ends. The file is
// opened for writing, since NFS grants an exclusive lock on no other.
func lockFolder(dir string) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("locking %s: %w; use a folder that you can write to, on a file system that supports flock", dir, err)
	}
	if !locked {
		return nil, refuse("another process is writing %s; wait for it to end, or use another folder", dir)
	}
	return lock, nil
}

// Lock takes the lock of a folder that holds results folders, as [Run] takes that of each. Its error wraps
// [ErrRefused] if another process has it.
func Lock(dir string) (unlock func(), err error) {
	lock, err := lockFolder(dir)
	if err != nil {
		return nil, err
	}
	return func() { _ = lock.Unlock() }, nil // The system releases it in the end.
}

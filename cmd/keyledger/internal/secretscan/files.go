package secretscan

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

var errNotAFile = errors.New(`it is a pipe, a socket or a device: send its contents to standard input, and scan "-"`)

// Visitor receives what [ScanPath] comes across.
type Visitor interface {
	// Found is called for each secret. An error ends the scan of that file, and is passed to Failed.
	Found(path string, finding Finding) error
	// Scanned is called for each file that was searched to its end.
	Scanned(path string)
	// Skipped is called for what is in a folder and is not searched. why completes the sentence "It is ...".
	Skipped(path, why string)
	// Failed is called for a file or a folder that could not be searched to its end.
	Failed(path string, err error)
}

// ScanPath searches a file, or all the files in a folder and its subfolders. It follows path if that is a symbolic
// link, but no link inside a folder. It leaves out the subfolder dataDir, which may be nil, and ends early if ctx does.
func ScanPath(ctx context.Context, path string, dataDir fs.FileInfo, visitor Visitor) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		visitor.Failed(path, err)
	case info.IsDir():
		scanFolder(ctx, path, dataDir, visitor)
	case !info.Mode().IsRegular():
		visitor.Failed(path, errNotAFile)
	default:
		if err := scanFile(path, visitor); err != nil {
			visitor.Failed(path, err)
		}
	}
}

func scanFolder(ctx context.Context, folder string, dataDir fs.FileInfo, visitor Visitor) {
	// A failure can come with some of the entries.
	entries, err := os.ReadDir(folder)
	if err != nil {
		visitor.Failed(folder, err)
	}

	for _, entry := range entries {
		if ctx.Err() != nil {
			return
		}
		path := childPath(folder, entry.Name())
		switch {
		case entry.IsDir() && isSameFile(entry, dataDir):
			visitor.Skipped(path, "the data directory, where the first root key belongs")
		case entry.IsDir():
			scanFolder(ctx, path, dataDir, visitor)
		case entry.Type()&fs.ModeSymlink != 0:
			visitor.Skipped(path, "a symbolic link")
		case !entry.Type().IsRegular():
			visitor.Skipped(path, "a pipe, a socket or a device")
		default:
			scanFileInFolder(path, visitor)
		}
	}
}

// childPath is like filepath.Join, but keeps a ".." in folder. After a symbolic link, removing it would lead somewhere else.
func childPath(folder, name string) string {
	switch {
	case folder == ".":
		return name
	case os.IsPathSeparator(folder[len(folder)-1]):
		return folder + name
	default:
		return folder + string(filepath.Separator) + name
	}
}

func isSameFile(entry fs.DirEntry, other fs.FileInfo) bool {
	info, err := entry.Info()
	return err == nil && other != nil && os.SameFile(info, other)
}

func scanFileInFolder(path string, visitor Visitor) {
	err := scanFile(path, visitor)
	if errors.Is(err, ErrCompressed) {
		visitor.Skipped(path, "compressed, or holds a compressed file")
	} else if err != nil {
		visitor.Failed(path, err)
	}
}

func scanFile(path string, visitor Visitor) error {
	// If the file has just been replaced with a named pipe, a blocking open would wait for a writer.
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return errNotAFile
	}

	if err := Scan(file, func(finding Finding) error { return visitor.Found(path, finding) }); err != nil {
		return err
	}
	visitor.Scanned(path)
	return nil
}

package embedded

import (
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

const (
	// repositoryURL has the builds of the zonkyio/embedded-postgres-binaries project.
	repositoryURL = "https://repo1.maven.org/maven2/io/zonky/test/postgres"

	downloadTimeout  = 10 * time.Minute
	maxChecksumBytes = 1 << 10
	maxArchiveBytes  = 256 << 20
)

// releaseByMajorVersion lists the builds that can be downloaded. Never remove a
// major version: a cluster can be opened only by the version that created it.
//
// Builds older than these can fail to load on arm64 Linux with 16K or 64K pages.
var releaseByMajorVersion = map[int]string{
	noCluster: "17.9.0",
	15:        "15.17.0",
	16:        "16.13.0",
	17:        "17.9.0",
	18:        "18.3.0",
}

// downloader gets Postgres for a machine that has no suitable version installed.
type downloader struct {
	baseURL  string
	cacheDir string
	log      *slog.Logger
}

func newDownloader(user osUser, log *slog.Logger) downloader {
	return downloader{baseURL: repositoryURL, cacheDir: filepath.Join(cacheDirFor(user), "keyledger"), log: log}
}

// cacheDirFor returns a cache in which the user can reach the programs by their path.
func cacheDirFor(user osUser) string {
	// The current user's own cache may be out of another user's reach.
	if !user.isCurrentUser() {
		return systemCacheDir
	}
	userCacheDir, err := os.UserCacheDir()
	if err != nil {
		return systemCacheDir
	}
	return userCacheDir
}

// findOrDownload returns a directory of programs that can run a cluster of the
// given major version. It downloads a release only if no local directory is suitable.
// If that fails, it falls back on a build that another version of Keyledger has downloaded.
func (d downloader) findOrDownload(ctx context.Context, user osUser, localDirs []string, major int) (string, error) {
	binDir, findErr := chooseBinDir(ctx, user, localDirs, major)
	if findErr == nil {
		return binDir, nil
	}
	if ctx.Err() != nil {
		return "", findErr
	}

	release, ok := releaseByMajorVersion[major]
	if !ok {
		return "", fmt.Errorf("%w. %s", findErr, installAdvice(major))
	}
	binDir, fetchErr := d.releaseBinDir(ctx, user, release, major)
	if fetchErr == nil {
		return binDir, nil
	}

	// A machine that has lost its access to the repository must still start after an upgrade of Keyledger.
	binDir, err := chooseBinDir(ctx, user, d.cachedBinDirs(), major)
	if err != nil {
		return "", fmt.Errorf("%w, and fetching one failed: %w. %s", findErr, fetchErr, installAdvice(major))
	}
	d.log.Warn("fetching Postgres "+release+" failed; using a build that was fetched earlier", "programs", binDir, "error", fetchErr)
	return binDir, nil
}

// cachedBinDirs lists the directories of programs in the cache, with the highest major version first.
func (d downloader) cachedBinDirs() []string {
	entries, _ := os.ReadDir(d.cacheDir) // A cache that cannot be read has nothing to offer.
	var binDirs []string
	for _, entry := range slices.Backward(entries) {
		if strings.HasPrefix(entry.Name(), "postgres-") && strings.HasSuffix(entry.Name(), "-"+platformName()) {
			binDirs = append(binDirs, filepath.Join(d.cacheDir, entry.Name(), "bin"))
		}
	}
	return binDirs
}

func installAdvice(major int) string {
	aptPackage := "postgresql"
	brewPackage := "postgresql@17"
	if major != noCluster {
		aptPackage = fmt.Sprint("postgresql-", major)
		brewPackage = fmt.Sprint("postgresql@", major)
	}
	return fmt.Sprintf("Install it (`apt install %s`, `dnf install postgresql-server` or `brew install %s`), or pass --database-url",
		aptPackage, brewPackage)
}

// releaseBinDir installs a release, checks that the user can run it, and returns its directory of programs.
func (d downloader) releaseBinDir(ctx context.Context, user osUser, release string, major int) (string, error) {
	releaseDir, err := d.install(ctx, release)
	if err != nil {
		return "", err
	}
	return chooseBinDir(ctx, user, []string{filepath.Join(releaseDir, "bin")}, major)
}

// install downloads a release unless it is in the cache, and returns its directory
// there. The directory is created by a rename, so it is either complete or absent.
func (d downloader) install(ctx context.Context, release string) (string, error) {
	releaseDir := filepath.Join(d.cacheDir, "postgres-"+release+"-"+platformName())
	if _, err := os.Stat(releaseDir); err == nil {
		return releaseDir, nil
	}

	if err := os.MkdirAll(d.cacheDir, 0o755); err != nil {
		return "", fmt.Errorf("create the cache: %w", err)
	}
	// The umask may have narrowed the mode, and Postgres may run as another user.
	if err := os.Chmod(d.cacheDir, 0o755); err != nil {
		return "", fmt.Errorf("make the cache readable: %w", err)
	}

	artifact := "embedded-postgres-binaries-" + platformName()
	archiveURL := fmt.Sprintf("%s/%s/%s/%s-%s.jar", d.baseURL, artifact, release, artifact, release)
	d.log.Info("found no suitable Postgres on this machine; fetching one", "from", archiveURL, "to", releaseDir)
	archive, err := downloadAndVerify(ctx, archiveURL)
	if err != nil {
		return "", err
	}

	draft, err := os.MkdirTemp(d.cacheDir, "draft-")
	if err != nil {
		return "", fmt.Errorf("create a directory in the cache: %w", err)
	}
	defer os.RemoveAll(draft)
	if err := unpack(archive, draft); err != nil {
		return "", fmt.Errorf("unpack %s: %w", archiveURL, err)
	}
	// If releaseDir exists at this point, another process has installed the same release.
	if err := os.Rename(draft, releaseDir); err != nil && !errors.Is(err, os.ErrExist) {
		return "", fmt.Errorf("move the release into the cache: %w", err)
	}
	return releaseDir, nil
}

// platformName returns the repository's name for this operating system and architecture.
func platformName() string {
	name := runtime.GOOS + "-" + strings.Replace(runtime.GOARCH, "arm64", "arm64v8", 1)
	if _, err := os.Stat("/etc/alpine-release"); err == nil {
		name += "-alpine"
	}
	return name
}

// downloadAndVerify downloads a file and compares it with the checksum that is
// published beside it. The checksum detects damage. Only TLS authenticates the sender.
func downloadAndVerify(ctx context.Context, fileURL string) ([]byte, error) {
	checksumFile, hasher, err := downloadChecksum(ctx, fileURL)
	if err != nil {
		return nil, err
	}
	content, err := download(ctx, fileURL, maxArchiveBytes)
	if err != nil {
		return nil, err
	}

	hasher.Write(content)
	actual := hex.EncodeToString(hasher.Sum(nil))
	published := strings.Fields(string(checksumFile))
	if len(published) == 0 || !strings.EqualFold(published[0], actual) {
		return nil, fmt.Errorf("%s does not match its checksum", fileURL)
	}
	return content, nil
}

// downloadChecksum returns the checksum file that is published for a file, and a hash of the same algorithm.
func downloadChecksum(ctx context.Context, fileURL string) ([]byte, hash.Hash, error) {
	if checksumFile, err := download(ctx, fileURL+".sha256", maxChecksumBytes); err == nil {
		return checksumFile, sha256.New(), nil
	}
	// A Maven repository need not have a SHA-256 for every file.
	checksumFile, err := download(ctx, fileURL+".sha1", maxChecksumBytes)
	if err != nil {
		return nil, nil, err
	}
	return checksumFile, sha1.New(), nil
}

func download(ctx context.Context, fileURL string, maxBytes int64) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, downloadTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, fileURL, nil)
	if err != nil {
		return nil, fmt.Errorf("build the request: %w", err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, fmt.Errorf("download: %w", err)
	}
	defer response.Body.Close()

	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answered %d", fileURL, response.StatusCode)
	}
	body, err := io.ReadAll(http.MaxBytesReader(nil, response.Body, maxBytes))
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", fileURL, err)
	}
	return body, nil
}

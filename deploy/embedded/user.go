package embedded

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// osUser is the operating system user that Postgres runs as. It is the current
// user, unless the current user is root, because Postgres refuses to run as root.
type osUser struct {
	// credential is nil for the current user.
	credential *syscall.Credential
}

// chooseUser returns the user to run Postgres as. Under root, it prefers the
// user who already owns the cluster.
func chooseUser(clusterDir string) (osUser, error) {
	if os.Geteuid() != 0 {
		return osUser{}, nil
	}
	for _, candidate := range candidateUsers(clusterDir) {
		// The ids are parsed as signed numbers, because the user nobody is -2 on macOS.
		uid, err := strconv.ParseInt(candidate.Uid, 10, 64)
		if err != nil || uid == 0 {
			continue
		}
		gid, err := strconv.ParseInt(candidate.Gid, 10, 64)
		if err != nil {
			continue
		}
		return osUser{credential: &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}, nil
	}
	return osUser{}, errors.New(
		"it cannot run as root, and there is no user keyledger, postgres or nobody: add one, or pass --database-url")
}

// candidateUsers lists the users that root could run Postgres as, in order of preference.
func candidateUsers(clusterDir string) []*user.User {
	var candidates []*user.User
	if uid, ok := fileOwner(clusterDir); ok && uid != 0 {
		if owner, err := user.LookupId(strconv.Itoa(int(uid))); err == nil {
			candidates = append(candidates, owner)
		}
	}
	for _, name := range []string{"keyledger", "postgres", "nobody"} {
		if candidate, err := user.Lookup(name); err == nil {
			candidates = append(candidates, candidate)
		}
	}
	return candidates
}

func (u osUser) isCurrentUser() bool { return u.credential == nil }

// takeOwnership makes dir private, and makes the user the owner of everything in
// it. Postgres cannot otherwise open a cluster that root created or copied.
func (u osUser) takeOwnership(dir string) error {
	if err := os.Chmod(dir, 0o700); err != nil {
		return fmt.Errorf("make the cluster private: %w", err)
	}
	if u.isCurrentUser() {
		return nil
	}
	if owner, _ := fileOwner(dir); owner == u.credential.Uid {
		return nil
	}

	root, err := os.OpenRoot(dir) // An os.Root follows no link that leads out of dir.
	if err != nil {
		return fmt.Errorf("open the cluster: %w", err)
	}
	defer root.Close()

	var paths []string
	err = fs.WalkDir(root.FS(), ".", func(path string, _ fs.DirEntry, walkErr error) error {
		if walkErr != nil {
			return walkErr
		}
		paths = append(paths, path)
		return nil
	})
	if err != nil {
		return fmt.Errorf("list the cluster's files: %w", err)
	}

	// dir itself changes last, because the check above takes its owner as proof that the work is complete.
	for _, path := range slices.Backward(paths) {
		if err := root.Lchown(path, int(u.credential.Uid), int(u.credential.Gid)); err != nil {
			return fmt.Errorf("hand %s to user %d, since Postgres cannot run as root: %w", dir, u.credential.Uid, err)
		}
	}
	return nil
}

// command prepares a program to run as the user. The program gets its own process
// group, so that Ctrl-C reaches only the node, which needs its database to drain.
func (u osUser) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = "/"
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: u.credential}

	// The program inherits only the search paths. The rest of the environment
	// holds secrets, and PG* variables that are meant for other servers.
	cmd.Env = []string{"LC_ALL=C", "TZ=UTC"}
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if name == "PATH" || strings.HasSuffix(name, "LD_LIBRARY_PATH") {
			cmd.Env = append(cmd.Env, variable)
		}
	}
	return cmd
}

// commandWithCluster is like command, but the program inherits the cluster's open
// directory. dataPath is the path by which the program can reach the cluster.
func (u osUser) commandWithCluster(cluster *os.File, program string) (cmd *exec.Cmd, dataPath string) {
	cmd = u.command(program)
	cmd.ExtraFiles = []*os.File{cluster}
	if !u.isCurrentUser() && inheritedDirPath != "" {
		return cmd, inheritedDirPath
	}
	return cmd, cluster.Name()
}

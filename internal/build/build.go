// Package build identifies the running program and its machine.
package build

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"strings"
)

// version is set by the Makefile through -ldflags.
var version string

// Version returns the tag or commit that the program was built from, or "devel".
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" && info.Main.Version != "(devel)" {
		return cmp.Or(info.Main.Version, "devel")
	}
	return cmp.Or(version, "devel")
}

// ID returns a digest of an executable, which tells builds apart where versions cannot.
func ID(executable string) (string, error) {
	file, err := os.Open(executable)
	if err != nil {
		return "", err
	}
	defer file.Close()
	digest := sha256.New()
	_, err = io.Copy(digest, file)
	return fmt.Sprintf("build-%.6x", digest.Sum(nil)), err
}

// Host returns the machine's name, or SUBSETCONV_HOST for results that are to be published without it.
func Host() string {
	name, _ := os.Hostname() // a row is still good without one
	return cmp.Or(os.Getenv("SUBSETCONV_HOST"), name, "unknown")
}

// CPU returns the processor's model.
func CPU() string {
	if runtime.GOOS == "darwin" {
		if name, err := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output(); err == nil {
			return strings.TrimSpace(string(name))
		}
	}
	facts := map[string]string{}
	if file, err := os.Open("/proc/cpuinfo"); err == nil {
		defer file.Close()
		for lines := bufio.NewScanner(file); lines.Scan() && lines.Text() != ""; {
			key, value, _ := strings.Cut(lines.Text(), ":")
			facts[strings.TrimSpace(key)] = strings.TrimSpace(value)
		}
	}
	switch {
	case facts["cpu family"] != "": // virtual machines give many generations one name
		return fmt.Sprintf("%s (family %s model %s)", facts["model name"], facts["cpu family"], facts["model"])
	case facts["CPU part"] != "":
		return fmt.Sprintf("Arm implementer %s part %s", facts["CPU implementer"], facts["CPU part"])
	}
	return cmp.Or(os.Getenv("PROCESSOR_IDENTIFIER"), runtime.GOARCH)
}

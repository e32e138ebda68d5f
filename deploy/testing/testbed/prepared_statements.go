package testbed

import (
	"bytes"
	"regexp"
)

// statementName matches the name that pgx gives a prepared statement, with the zero byte that ends it.
var statementName = regexp.MustCompile(`stmtcache_[0-9a-f]+\x00`)

// preparedStatements has the SQL of each statement that one connection has prepared, by the statement's name.
type preparedStatements map[string][]byte

// withSQL returns a copy of a request, with SQL in place of the names of the statements.
func (s preparedStatements) withSQL(request []byte) []byte {
	// A name is first sent in the message that prepares the statement, where the SQL follows it.
	for _, match := range statementName.FindAllIndex(request, -1) {
		name := string(request[match[0]:match[1]])
		if s[name] == nil {
			sql, _, _ := bytes.Cut(request[match[1]:], []byte{0})
			s[name] = bytes.Clone(sql)
		}
	}
	return statementName.ReplaceAllFunc(request, func(name []byte) []byte { return s[string(name)] })
}

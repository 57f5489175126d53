;;; ropewalk-options.el --- User options of ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; Each option that ropemacs has also answers to its name there.

;;; Code:

(dolist (name '("global-prefix" "local-prefix" "enable-shortcuts" "guess-project"
                "codeassist-maxfixes" "sorted-completions" "confirm-saving"
                "extended-complete" "enable-autoimport" "autoimport-modules"
                "autoimport-underlineds" "goto-def-newwin" "open-files-in-tabs"))
  (defvaralias (intern (concat "ropemacs-" name)) (intern (concat "ropewalk-" name))))

(defgroup ropewalk nil
  "Python refactoring and code assist."
  :group 'python
  :prefix "ropewalk-")

(defcustom ropewalk-command nil
  "The command that starts the daemon, such as (\"ropewalk\" \"serve\").
If nil, use the program ropewalk, or else the package that this file came in."
  :type '(repeat string)
  :risky t)

(defcustom ropewalk-global-prefix "C-x p"
  "The prefix of the keys that work on the project, or nil for none."
  :type '(choice string (const nil)))

(defcustom ropewalk-local-prefix "C-c r"
  "The prefix of the keys that work on the code at point, or nil for none."
  :type '(choice string (const nil)))

(defcustom ropewalk-enable-keys t
  "If nil, `ropewalk-mode' binds no keys."
  :type 'boolean)

(defcustom ropewalk-enable-shortcuts t
  "Whether the five commonest commands also have short keys."
  :type 'boolean)

(defcustom ropewalk-guess-project t
  "Whether to find a file's project without asking."
  :type 'boolean)

(defcustom ropewalk-codeassist-maxfixes 1
  "Has no effect, since assist passes over any number of syntax errors."
  :type 'integer)

(defcustom ropewalk-sorted-completions t
  "If non-nil, completions come best first; else in the order of the alphabet."
  :type 'boolean)

(defcustom ropewalk-confirm-saving nil
  "Whether to ask before saving each buffer for a refactoring."
  :type 'boolean)

(defcustom ropewalk-extended-complete nil
  "Whether completions show their scope, kind and first line of documentation."
  :type 'boolean)

(defcustom ropewalk-enable-autoimport t
  "Whether names that need an import are proposed and imported."
  :type 'boolean)

(defcustom ropewalk-autoimport-modules nil
  "More modules for `ropewalk-generate-autoimport-cache' to index."
  :type '(repeat string))

(defcustom ropewalk-autoimport-underlineds nil
  "Whether `ropewalk-generate-autoimport-cache' takes names that start with _."
  :type 'boolean)

(defcustom ropewalk-goto-def-newwin nil
  "Where a definition in another file opens."
  :type '(choice (const :tag "This window" nil)
                 (const :tag "A window below" new)
                 (const :tag "A window beside" vnew)
                 (const :tag "A new tab" tabnew)))

(defcustom ropewalk-open-files-in-tabs nil
  "If non-nil, the same as `tabnew' in `ropewalk-goto-def-newwin'."
  :type 'boolean)

(provide 'ropewalk-options)
;;; ropewalk-options.el ends here

;;; ropewalk-commands.el --- The table of ropewalk's commands  -*- lexical-binding: t -*-

;;; Commentary:

;; The dialog commands, the old rope-* names and the menu are made from it.

;;; Code:

(require 'ropewalk-complete)
(require 'ropewalk-dialog)
(require 'ropewalk-doc)
(require 'ropewalk-health)
(require 'ropewalk-history)
(require 'ropewalk-navigate)
(require 'ropewalk-run)

(defconst ropewalk--commands
  '(("Refactor"
     (refactor) (rename :dialog t :local "r") (rename-in-file :dialog t)
     (extract-variable :dialog t :local "l") (extract-method :dialog t :local "m")
     (inline :dialog t :local "i") (move :dialog t :local "v") (change-signature :dialog t :local "s")
     (introduce-parameter :dialog t) (introduce-factory :dialog t :local "f")
     (encapsulate-field :dialog t) (local-to-field :dialog t) (method-object :dialog t)
     (use-function :dialog t :local "u") (restructure :dialog t :local "x")
     (pull-up :dialog t) (push-down :dialog t) (extract-superclass :dialog t) (safe-delete :dialog t))
    ("Module"
     (rename-current-module :dialog t :local "1 r") (move-current-module :dialog t :local "1 v")
     (module-to-package :dialog t :local "1 p") (safe-delete-current-module :dialog t))
    ("Imports"
     (organize-imports :dialog t :local "o") (expand-star-imports :dialog t) (froms-to-imports :dialog t)
     (relatives-to-absolutes :dialog t) (handle-long-imports :dialog t)
     (auto-import) (generate-autoimport-cache))
    ("Generate"
     (generate-variable :dialog t :local "n v") (generate-function :dialog t :local "n f")
     (generate-class :dialog t :local "n c") (generate-module :dialog t :local "n m")
     (generate-package :dialog t :local "n p"))
    ("Create"
     (create-module :dialog t :global "n m") (create-package :dialog t :global "n p")
     (create-file :dialog t :global "n f") (create-directory :dialog t :global "n d"))
    ("Assist"
     (code-assist :local "a /" :shortcut "M-/") (lucky-assist :local "a ?" :shortcut "M-?")
     (show-doc :local "a d" :shortcut "C-c d") (show-calltip :local "a c"))
    ("Find"
     (goto-definition :local "a g" :shortcut "C-c g") (pop-mark)
     (find-occurrences :dialog t :local "a f" :shortcut "C-c f")
     (find-implementations :dialog t :local "a i") (find-pattern :dialog t)
     (jump-to-global :local "a j") (type-hierarchy)
     (find-file :global "f") (find-file-other-window :global "4 f"))
    ("Run"
     (run-module) (run-tests) (analyze-module) (analyze-modules))
    ("Project"
     (undo :global "u") (redo :global "r") (open-project :global "o") (close-project :global "k")
     (write-project) (project-config :global "c") (health))
    (nil
     (get-project-root) (definition-location) (get-doc) (get-calltip) (completions) (extended-completions)))
  "The commands, by submenu.  Each is its name after ropewalk-, then properties.
A :dialog is the daemon's command of that name, with _ for each hyphen.
The keys are :global and :local, after those prefixes, and :shortcut.")

(defun ropewalk--all-commands ()
  "Return the rows of `ropewalk--commands'."
  (apply #'append (mapcar #'cdr ropewalk--commands)))

(defun ropewalk--symbol (row)
  "Return the command of ROW."
  (intern (format "ropewalk-%s" (car row))))

(defun ropewalk--title (row)
  "Return the name of ROW in words."
  (capitalize (string-replace "-" " " (symbol-name (car row)))))

(defun ropewalk--menu ()
  "Return the menu, for `easy-menu-define'."
  (cons "Ropewalk"
        (cl-loop for (title . rows) in ropewalk--commands
                 when title
                 collect (cons title (mapcar (lambda (row) (vector (ropewalk--title row) (ropewalk--symbol row)))
                                             rows)))))

(dolist (row (ropewalk--all-commands))
  (when (plist-get (cdr row) :dialog)
    (let ((name (string-replace "-" "_" (symbol-name (car row)))))
      (defalias (ropewalk--symbol row)
        (lambda (&optional skips-questions)
          (interactive "P")
          (ropewalk--start-dialog name skips-questions))
        (format "Start the dialog \"%s\".\nWith a prefix argument SKIPS-QUESTIONS, go straight to the choice of action."
                (ropewalk--title row)))))
  (defalias (intern (format "rope-%s" (car row))) (ropewalk--symbol row)))

(provide 'ropewalk-commands)
;;; ropewalk-commands.el ends here

;;; ropewalk-complete.el --- Completion with ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; By a prompt, by luck, or through `completion-at-point'.

;;; Code:

(require 'ropewalk-autoimport)

(defconst ropewalk--scope-letters '(("local" . "L") ("global" . "G") ("builtin" . "B")))

(defconst ropewalk--short-kinds
  '(("function" . "func") ("method" . "meth") ("parameter" . "param") ("instance" . "inst")
    ("property" . "prop") ("module" . "mod") ("keyword" . "keywd") ("template" . "templ")))

(defun ropewalk--propose (with-imports)
  "Return (START . PROPOSALS) for the name that is typed from START to point.
WITH-IMPORTS also takes the names that need an import."
  (let* ((imports (ropewalk--json-boolean (and with-imports ropewalk-enable-autoimport)))
         (result (ropewalk--request :assist/complete (append (list :autoimport imports) (ropewalk--assist-place))))
         (proposals (ropewalk--list result :proposals)))
    (cons (ropewalk--point (plist-get result :start))
          (if ropewalk-sorted-completions proposals (cl-sort proposals #'string< :key #'ropewalk--label)))))

(defun ropewalk--label (proposal)
  "Return the name of PROPOSAL, and its module if it needs an import."
  (let ((module (plist-get proposal :module)))
    (concat (plist-get proposal :name) (and module " : ") module)))

(defun ropewalk--detail (proposal)
  "Return the scope, the kind and the first line of documentation of PROPOSAL."
  (cl-destructuring-bind (&key scope detail doc default &allow-other-keys) proposal
    (format " %s %-5s %s"
            (alist-get scope ropewalk--scope-letters " " nil #'equal)
            (alist-get detail ropewalk--short-kinds detail nil #'equal)
            (cond ((not (equal scope "parameter_keyword")) (or doc ""))
                  (default (concat "= " default))
                  (t "*")))))

(defun ropewalk--annotator (choices)
  "Return a function that gives the detail of a label in CHOICES."
  (lambda (label)
    (when-let* ((proposal (and ropewalk-extended-complete (cdr (assoc label choices)))))
      (ropewalk--detail proposal))))

(defun ropewalk--labelled (proposals)
  "Return (LABEL . PROPOSAL) for each of PROPOSALS."
  (mapcar (lambda (each) (cons (ropewalk--label each) each)) proposals))

(defun ropewalk--accept (start proposal)
  "Put PROPOSAL in the place of the text from START to point."
  (let ((indent (save-excursion
                  (back-to-indentation)
                  (buffer-substring-no-properties (line-beginning-position) (point)))))
    (delete-region start (point))
    (insert (string-replace "\n" (concat "\n" indent) (or (plist-get proposal :text) (plist-get proposal :name)))))
  (when (plist-get proposal :module)
    (ropewalk--add-import proposal)))

(defun ropewalk-code-assist (&optional number)
  "Ask which completion to insert.
With a prefix argument NUMBER, first insert what so many of the best
ones share.  Zero means all of them."
  (interactive "P")
  (pcase-let* ((`(,start . ,proposals) (ropewalk--propose t))
               (choices (or (ropewalk--labelled proposals) (user-error "There are no completions")))
               (completion-extra-properties (list :annotation-function (ropewalk--annotator choices))))
    (when number
      (let* ((count (prefix-numeric-value number))
             (best (if (> count 0) (seq-take proposals count) proposals))
             (shared (try-completion "" (mapcar (lambda (each) (plist-get each :name)) best))))
        (when (> (length shared) (- (point) start))
          (ropewalk--accept start (list :name shared)))))
    (ropewalk--accept start (ropewalk--pick "Completion" choices (buffer-substring-no-properties start (point))))))

(defun ropewalk-lucky-assist (&optional number)
  "Insert the best completion, or with a prefix argument that NUMBER, from 0."
  (interactive "P")
  (pcase-let ((`(,start . ,proposals) (ropewalk--propose t)))
    (ropewalk--accept start (or (nth (if number (prefix-numeric-value number) 0) proposals)
                                (user-error (if proposals "There are not so many completions"
                                              "There are no completions"))))))

(defun ropewalk-extended-completions (&optional show)
  "Return (REST DOC KIND) for each completion at point.  With SHOW, show them too."
  (interactive "p")
  (pcase-let ((`(,start . ,proposals) (ropewalk--propose nil)))
    (ropewalk--answer (mapcar (lambda (each)
                                (list (seq-drop (plist-get each :name) (- (point) start))
                                      (plist-get each :doc) (plist-get each :detail)))
                              proposals)
                      show)))

(defun ropewalk-completions (&optional show)
  "Return the rest of each name that completes at point.  With SHOW, show them too."
  (interactive "p")
  (ropewalk--answer (mapcar #'car (ropewalk-extended-completions)) show))

(defun ropewalk-completion-at-point ()
  "Complete the name at point, for `completion-at-point-functions'."
  (unless (file-remote-p default-directory)
    (let* ((buffer (current-buffer))
           (start (save-excursion (skip-syntax-backward "w_") (point)))
           (asked nil)
           (choices nil))
      ;; Emacs calls this function after each key while completions show, so only the table asks the daemon.
      (list start (point)
            (lambda (text predicate action)
              (pcase action
                ('metadata '(metadata (display-sort-function . identity) (cycle-sort-function . identity)))
                (`(boundaries . ,_) nil)
                (_ (with-current-buffer buffer
                     (let ((typed (buffer-substring-no-properties start (max start (point)))))
                       (unless (and asked (string-prefix-p asked typed) (or choices (equal asked typed)))
                         (setq choices (ropewalk--labelled (ropewalk--in-scope-first (cdr (ropewalk--propose t))))
                               asked typed))))
                   (complete-with-action action choices text predicate))))
            :annotation-function (lambda (label) (funcall (ropewalk--annotator choices) label))
            :exit-function (lambda (label status)
                             (let ((proposal (cdr (assoc label choices))))
                               (when (and (memq status '(finished sole))
                                          (or (plist-get proposal :module) (plist-get proposal :text)))
                                 (ropewalk--accept (- (point) (length label)) proposal))))))))

(defun ropewalk--in-scope-first (proposals)
  "Return those of PROPOSALS that need no import, or else all.
Otherwise any library's name would keep a local one from being completed."
  (or (cl-remove-if (lambda (each) (plist-get each :module)) proposals) proposals))

(provide 'ropewalk-complete)
;;; ropewalk-complete.el ends here

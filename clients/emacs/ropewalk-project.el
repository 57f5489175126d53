;;; ropewalk-project.el --- Finding and opening ropewalk projects  -*- lexical-binding: t -*-

;;; Commentary:

;; A command works on the project of the current buffer's file.

;;; Code:

(require 'ropewalk-connection)

(defun ropewalk--file ()
  "Return the current buffer's file, or nil if it has none."
  (let ((file (buffer-file-name (buffer-base-buffer))))
    (when (file-remote-p (or file default-directory))
      (user-error "Ropewalk works on local files only"))
    (and file (expand-file-name file))))

(defun ropewalk--required-file ()
  "Return the current buffer's file, or signal that it has none."
  (or (ropewalk--file) (user-error "This buffer has no file")))

(defun ropewalk--find-project ()
  "Return what the daemon knows of the current buffer's project."
  (ropewalk--request :project/find (list :path (or (ropewalk--file) (expand-file-name default-directory)))))

(defun ropewalk--guess-root ()
  "Return the current buffer's project, opened if need be, or nil."
  (let ((found (ropewalk--find-project))
        (file (ropewalk--file)))
    (cond ((eq (plist-get found :isOpen) t) (plist-get found :root))
          ((and (not file) (car ropewalk--roots)))
          ;; A library's file belongs to the open project that imports it.
          ((and ropewalk--roots
                (plist-get (plist-get (ropewalk--call :project/info (list :path file)) :result) :root)))
          ((and ropewalk-guess-project (plist-get found :root))
           (ropewalk--open (plist-get found :root))))))

(defun ropewalk--root ()
  "Return the current buffer's project.  Ask for it if it can't be guessed."
  (or (ropewalk--guess-root) (ropewalk--open-chosen (ropewalk--read-root))))

(defun ropewalk--read-root ()
  "Ask for a project's root."
  (let ((guessed (plist-get (ropewalk--find-project) :root)))
    (read-directory-name "Project root: " (and guessed (file-name-as-directory guessed)) nil t)))

(defun ropewalk--open-chosen (folder)
  "Open FOLDER as a project, asking first if it has not been one."
  (let ((root (directory-file-name (expand-file-name folder))))
    (when (file-remote-p root)
      (user-error "Ropewalk works on local files only"))
    (unless (or (file-directory-p (expand-file-name ".ropeproject" root))
                (y-or-n-p (format "%s has no project folder.  Make one? " (abbreviate-file-name root))))
      (user-error "Cancelled"))
    (ropewalk--open root)))

(defun ropewalk--open (folder)
  "Open the project in FOLDER, and return its root."
  (let* ((opened (ropewalk--request :project/open (list :root folder)))
         (root (plist-get opened :root)))
    (setq ropewalk--roots (cons root (delete root ropewalk--roots)))
    (dolist (warning (ropewalk--list opened :warnings))
      (message "%s" (ropewalk--explain warning)))
    root))

(defun ropewalk-open-project (root)
  "Open the project in the folder ROOT."
  (interactive (list (ropewalk--read-root)))
  (message "Opened %s" (abbreviate-file-name (ropewalk--open-chosen root))))

(defun ropewalk-close-project ()
  "Close this buffer's project, or else the one opened last."
  (interactive)
  (unless ropewalk--roots
    (user-error "No project is open"))
  (let* ((found (ropewalk--find-project))
         (root (if (eq (plist-get found :isOpen) t) (plist-get found :root) (car ropewalk--roots))))
    (ropewalk--request :project/close (list :root root))
    (setq ropewalk--roots (delete root ropewalk--roots))
    (message "Closed %s" (abbreviate-file-name root))))

(defun ropewalk-write-project ()
  "Save the project's history and caches now."
  (interactive)
  (ropewalk--request :project/sync (list :root (ropewalk--root)))
  (message "Saved the history and the caches"))

(defun ropewalk-project-config ()
  "Open the file that the project's preferences come from."
  (interactive)
  (find-file (or (plist-get (ropewalk--request :project/info (list :root (ropewalk--root))) :configPath)
                 (user-error "This project has no configuration file"))))

(defun ropewalk-get-project-root (&optional show)
  "Return the root of this buffer's project, or nil.  With SHOW, show it too."
  (interactive "p")
  (ropewalk--answer (ropewalk--guess-root) show))

(defun ropewalk--answer (value show)
  "Return VALUE.  If SHOW is non-nil, show it too."
  (when show
    (message (if (stringp value) "%s" "%S") value))
  value)

(provide 'ropewalk-project)
;;; ropewalk-project.el ends here

// The root of a component, with the class "dark" while Streamlit's theme is dark.
function themedRoot(parent, className, onThemeChange) {
  let root = parent.querySelector(`.${className}`);
  if (root) return root;
  root = element("div", `cz ${className}`, parent);
  const follow = () => {
    const [red, green, blue] = getComputedStyle(document.querySelector(".stApp")).backgroundColor.match(/[\d.]+/g);
    const isDark = Number(red) + Number(green) + Number(blue) < 384;
    const hasChanged = isDark !== root.classList.contains("dark");
    root.classList.toggle("dark", isDark);
    return hasChanged;
  };
  follow();
  const timer = setInterval(() => (root.isConnected ? follow() && onThemeChange?.(root) : clearInterval(timer)), 500);
  return root;
}
